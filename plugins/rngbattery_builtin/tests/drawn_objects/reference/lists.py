"""Two samples of draws that vary in length: the length, and each feature of the content."""

import dataclasses

import numpy as np

from rngbattery.plugin import Outcome
from rngbattery_builtin.laws.labels import spell
from rngbattery_builtin.laws.lists import Lists
from rngbattery_builtin.tests.drawn_objects.hashing import row_hashes
from rngbattery_builtin.tests.drawn_objects.reference.labels import compare_labels
from rngbattery_builtin.tests.drawn_objects.reference.numbers import Ranked
from rngbattery_builtin.tests.drawn_objects.reference.pooled import worst_of

_BLUR = 2.0**-21  # The items may have been float32.


def compare_lists(own: np.ndarray, other: np.ndarray, lists: Lists) -> list[Outcome]:
    ours, theirs = (rows[:, 0].astype(np.float64) for rows in (own, other))
    length = Ranked(ours, theirs, _BLUR).compare("length", lists.names[0])
    is_text, found = own.dtype.kind == "U", [Outcome(log10_p=0, message="the draws are empty")]
    scale = 0 if is_text else _size_of_items(np.concatenate([own[:, 1], other[:, 1]]))
    for column, name in enumerate(lists.names[1:], 1):
        ours, theirs = (
            x[x != "" if is_text else x == x] for x in (own[:, column], other[:, column])
        )
        if min(ours.size, theirs.size) > 1:
            found += (
                _labels(ours, theirs, name)[:1]
                if is_text
                else [Ranked(ours, theirs, _BLUR, _BLUR * scale).compare("", name)]
            )
    # Where the length is wrong, so is much else.
    outcomes = [dataclasses.replace(length, cause=1), worst_of("content", found[::-1])]
    return outcomes + (
        _labels(own[:, -1], other[:, -1], "whole lists")[1:] if lists.discrete else []
    )


def _size_of_items(picked: np.ndarray) -> float:
    sizes = abs(picked[np.isfinite(picked)])
    return float(np.median(sizes)) if sizes.size else 0.0


def _labels(own: np.ndarray, other: np.ndarray, name: str) -> list[Outcome]:
    pooled = np.concatenate([own, other]).astype(str)
    outcomes = compare_labels(row_hashes(pooled)[0], own.size, lambda index: spell(pooled[index]))
    return [dataclasses.replace(each, message=f"{name}: {each.message}") for each in outcomes]
