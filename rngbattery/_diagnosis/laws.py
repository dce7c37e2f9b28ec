"""The law or the precision to try, where what is so by design was taken for a flaw."""

import functools
import json
import shlex
from collections.abc import Iterator

import numpy as np
from scipy import special

from rngbattery._diagnosis import evidence
from rngbattery._model.source_info import SourceInfo

_MOST_LISTED, _MOST_WEIGHTED, _LARGEST_TOTAL = 40, 12, 100
_FEWEST_DISTINCT = 10
_MISFIT = 5.0  # In nats.


def advice_for(counts: np.ndarray | None, info: SourceInfo) -> str:
    opening = "If they are not meant to be equally likely, give their law"
    if counts is not None and counts.size <= _MOST_LISTED and info.as_written:
        for weights in _simple_weights(counts):
            expected = counts.sum() * weights / weights.sum()
            if evidence.of_counts(counts, expected, counts.size - 1) < _MISFIT:
                return f"{opening}, such as --dist {shlex.quote(_spec(weights, info))}."
    return f"{opening} with --dist."


def _simple_weights(counts: np.ndarray) -> Iterator[np.ndarray]:
    """Sums of dice or of coins, then the smallest whole numbers."""
    steps = counts.size - 1
    for dice in range(2, min(steps, 4) + 1):
        if steps % dice == 0:
            yield functools.reduce(np.convolve, [np.ones(steps // dice + 1, int)] * dice)
    if 1 < steps <= 20:
        yield special.comb(steps, np.arange(counts.size)).round().astype(int)
    for total in range(counts.size + 1, _LARGEST_TOTAL + 1 if steps < _MOST_WEIGHTED else 0):
        weights = np.maximum(np.rint(counts / counts.sum() * total).astype(int), counts > 0)
        if np.ptp(weights):
            yield weights


def _spec(weights: np.ndarray, info: SourceInfo) -> str:
    kept = np.flatnonzero(weights).tolist()
    names = [info.labels[value] if info.labels else info.name_of(value) for value in kept]
    is_plain = not info.labels or all(name.isalpha() for name in names)
    values = ",".join(names if is_plain else map(json.dumps, names))
    return f"finite:values=[{values}],weights=[{','.join(map(str, weights[kept]))}]"


def advice_on_rounding(draws: np.ndarray, info: SourceInfo) -> str:
    """For draws of a continuous law that lie on a decimal grid, which nobody has declared."""
    if draws.dtype.kind != "f" or info.rounded_to or info.digits or draws.itemsize < 4:
        return ""
    error = 2 * np.finfo(draws.dtype).eps
    values = draws[np.isfinite(draws)].astype(np.float64)
    if np.unique(values[:1000]).size < _FEWEST_DISTINCT:
        return ""
    for places in range(13):
        if abs(values).max() * error > 0.02 / 10**places:
            break
        scaled = (part * 10.0**places for part in (values[:100], values))
        if all(np.allclose(part, np.rint(part), error, 0) for part in scaled):
            step = f"{10.0**-places:g}"
            return (
                f"The {len(draws):,} draws that were looked at all lie on a grid of {step}. If "
                f"they were rounded on purpose, give precision={step} (--precision {step})."
            ) * bool(places or hasattr(info.law, "pdf"))
    return ""
