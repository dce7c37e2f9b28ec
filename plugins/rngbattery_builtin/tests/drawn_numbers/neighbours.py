"""Draws that equal the one before: too many, as from a stale value, or too few.

Statistic: their number within each block, among rare values and among all.
Null law: only that the draws are exchangeable, so it holds for any law, type and rounding. Reveal a
block from its end, knowing its values but not their order. A draw with c copies among the i before
it equals its neighbour with probability q = c / i exactly. So for a fixed tilt t, the product of
exp(t [equal]) / (1 - q + q e^t) is a martingale of mean 1, also over just the draws whose q is
below a limit. Putting the mean of q in each denominator only lowers it (Jensen). Its average over
fixed tilts and limits still has a mean of 1 or less, so 1 / average is a p-value (Markov).
Limits: it is conservative at every length, by a factor of some hundreds in the far tail.
"""

import math

import numpy as np
from scipy import special

from rngbattery.plugin import Block, NotEnoughData, Outcome, kernel
from rngbattery_builtin.tests.drawn_numbers.base import MIN_DRAWS, DependenceTest, expected_and_seen
from rngbattery_builtin.tests.drawn_numbers.plots import count_plot

_LIMITS = np.array([1e-4, 1e-3, 1e-2, 1e-1, 1])  # So that a common value hides no rare ones.
_TILTS = 2 ** np.arange(-14, 4.5, 0.5)

# The draws; and for each limit, those that could equal their neighbour, that do, and the sum of q.
_Summary = tuple[int, np.ndarray]


class Neighbours(DependenceTest):
    name = "dist_neighbours"
    description = "too many or too few draws that equal the one before"
    endangers = "any use of successive draws, such as runs, ties and differences"

    def summarize(self, block: Block) -> _Summary:
        if block.values.dtype.kind == "f":
            keys = (self.locate(block).values + 0.0).view(np.uint64)  # Adding 0 turns -0 into 0.
        else:
            keys = block.values.astype(np.uint64)
        copies = earlier_copies(keys)
        repeated = np.flatnonzero(copies)
        chances = copies[repeated] / repeated
        classes = np.searchsorted(_LIMITS, chances)
        equal = keys[repeated] == keys[repeated - 1]
        sums = [np.bincount(classes, each, _LIMITS.size) for each in (None, equal, chances)]
        return keys.size, np.cumsum(sums, axis=1, dtype=np.float64)

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        if summary is None or summary[0] < MIN_DRAWS:
            raise NotEnoughData(MIN_DRAWS)
        return [_judge("too many", summary[1], _TILTS), _judge("too few", summary[1], -_TILTS)]


def log_martingales(sums: np.ndarray, tilts: np.ndarray) -> np.ndarray:
    """One row for each limit, and one column for each tilt."""
    trials, equal, expected = sums[:, :, None]
    chance = np.minimum(expected / np.maximum(trials, 1), 1)
    with np.errstate(divide="ignore"):
        return tilts * equal - trials * np.logaddexp(np.log1p(-chance), np.log(chance) + tilts)


def _judge(label: str, sums: np.ndarray, tilts: np.ndarray) -> Outcome:
    logs = log_martingales(sums, tilts)
    log10_p = min(float(math.log(logs.size) - special.logsumexp(logs)) / math.log(10), 0)
    # Quote all draws, unless the evidence lies with the rare values.
    evidence = logs.max(axis=1)
    quoted = np.flatnonzero(evidence >= evidence.max() / 2)[-1] if log10_p < 0 else -1
    seen, expected = int(sums[1, quoted]), float(sums[2, quoted])
    message = expected_and_seen(expected, "to equal the one before", seen)
    if _LIMITS[quoted] < 1:
        message += f", among values rarer than 1 in {1 / _LIMITS[quoted]:,.0f}"
    plot = count_plot("Draws that equal the one before", seen, expected)
    return Outcome(label, seen, log10_p=log10_p, message=message, plot=plot)


def earlier_copies(keys: np.ndarray) -> np.ndarray:
    """For each uint64 key, how many of those before it are the same."""
    bits = keys.size.bit_length() + 1
    copies = np.zeros(keys.size, np.int32)
    _count_copies(keys, np.uint64(64 - bits), np.full(2**bits, -1, np.int32), copies)
    return copies


@kernel
def _count_copies(
    keys: np.ndarray, shift: np.uint64, latest: np.ndarray, copies: np.ndarray
) -> None:
    # `latest` is a hash table of where each key last came. Sorting is several times slower.
    for i in range(keys.size):
        mixed = keys[i] * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
        slot = np.int64(mixed >> shift)
        while latest[slot] >= 0 and keys[latest[slot]] != keys[i]:
            slot = (slot + 1) & (latest.size - 1)
        if latest[slot] >= 0:
            copies[i] = copies[latest[slot]] + 1
        latest[slot] = i
