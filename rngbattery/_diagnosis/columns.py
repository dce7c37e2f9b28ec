"""Columns or streams depend on each other."""

import itertools
from collections.abc import Iterator

import numpy as np

from rngbattery._diagnosis import evidence
from rngbattery._diagnosis.data import Data
from rngbattery._diagnosis.evidence import Explanation

_MOST = 16


def explain(data: Data) -> Explanation | None:
    if data.width < 2 or not data.size or data.count < 8 * data.width:
        return None
    found = list(_candidates(data))
    if not (plainest := evidence.simplest(sorted(found, key=lambda each: each.is_detail))):
        return None
    # Each further column that depends on another adds its part.
    others = sorted(each.evidence for each in found if each.is_detail == plainest.is_detail)
    total = sum(max(weight, 0) for weight in others[1 - min(data.width, _MOST) :])
    return Explanation(
        "columns", total, plainest.message, control=lambda: data.values[:: data.width]
    )


def _candidates(data: Data) -> Iterator[Explanation]:
    """For each pair, how often they are equal, and then the oddest pair of their symbols."""
    rows, noun = data.count // data.width, "stream" if data.info.streams > 1 else "column"
    pairs = list(itertools.combinations(range(min(data.width, _MOST)), 2))

    def columns_of(codes: np.ndarray, *indices: int) -> list[np.ndarray]:
        return [codes[index :: data.width][:rows] for index in indices]

    for first, second in pairs:
        both = f"{noun}s {first + 1} and {second + 1}"
        a, b = columns_of(data.ranks, first, second)
        size, seen = data.ranks.max() + 1, int(np.sum(a == b))
        due = max(int(np.bincount(a, minlength=size) @ np.bincount(b, minlength=size)), 1) / rows
        message = f"{both} were equal in {seen:,} of {rows:,} rows, where {due:,.0f} would be usual"
        yield Explanation("columns", evidence.of_share(seen, rows, due / rows, len(pairs)), message)
        found = []
        for view in data.views[:3]:
            a, b = columns_of(view.codes, first, second)
            table = np.bincount(a * view.size + b, minlength=view.size**2).reshape(view.size, -1)
            weight, expected = evidence.of_table(table, 3 * len(pairs))
            cell = evidence.oddest(table, expected)
            message = (
                f"{both} depend on each other: they held {view.name(cell[0])} and "
                f"{view.name(cell[1])} together {evidence.usual(table[cell], expected[cell])}"
            )
            found.append(Explanation("columns", weight, message, is_detail=True))
        yield max(found, key=lambda each: each.evidence)
