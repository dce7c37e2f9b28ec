"""Sections 6.3.5 and 6.3.6: how often strings of each length recur.

The t-tuple estimate takes the lengths at which some string occurs 35 times, and the share of the
most common string. The LRS estimate takes the longer ones, up to the longest repeated substring,
and the chance that two strings are equal. Equal strings are neighbours among the sorted
suffixes, so one sort serves every length of both.
"""

import math
from typing import NamedTuple

import numpy as np

from rngbattery.plugin import EntropyEstimator, NotApplicable, Symbols, kernel
from rngbattery_builtin.entropy_estimators.bounds import upper_bound
from rngbattery_builtin.entropy_estimators.suffixes import shared_lengths

_COMMON = 35
_LENGTHS_A_PASS = 2**22  # Periodic data repeats at every length, too many to count at once.


class _Chances(NamedTuple):
    """The highest chance a symbol, or 0 if no length qualifies."""

    of_common: float
    of_rare: float


@kernel
def _count_repeats(
    shared: np.ndarray, skipped: int, stack: np.ndarray, most: np.ndarray, pairs: np.ndarray
) -> None:
    """At index i, for strings of length `skipped` + i: the highest count, and the equal pairs.

    `stack` holds the groups of suffixes that are still open, each sharing more than the last.
    """
    lengths, starts, top = stack[0], stack[1], 0
    for slot in range(1, shared.size):
        length = min(max(shared[slot] - skipped, 0), most.size - 1)
        start = slot - 1
        while lengths[top] > length:
            closed, start = lengths[top], starts[top]
            top -= 1
            count = slot - start
            most[closed] = max(most[closed], count)
            pairs[closed] += count * (count - 1) >> 1
            # The enclosing group counts these pairs again.
            pairs[max(lengths[top], length)] -= count * (count - 1) >> 1
        if lengths[top] < length:
            top += 1
            lengths[top], starts[top] = length, start
    for length in range(most.size - 2, 0, -1):
        most[length] = max(most[length], most[length + 1])
        pairs[length] += pairs[length + 1]


@kernel
def _highest_chances(
    size: int, skipped: int, most: np.ndarray, pairs: np.ndarray
) -> tuple[float, float]:
    common = rare = -np.inf
    for index in range(1, most.size):
        length = skipped + index
        strings = size - length + 1.0
        if most[index] >= _COMMON:
            common = max(common, np.log(most[index] / strings) / length)
        else:
            rare = max(rare, np.log(2 * pairs[index] / (strings * (strings - 1))) / length)
    return np.exp(common), np.exp(rare)


def _chances(symbols: Symbols) -> _Chances:
    shared = shared_lengths(symbols)
    longest = int(shared.max())
    common = rare = 0.0
    for skipped in range(0, longest, _LENGTHS_A_PASS):
        count = min(longest - skipped, _LENGTHS_A_PASS) + 1
        most, pairs = np.zeros(count, np.uint32), np.zeros(count, np.int64)
        _count_repeats(shared, skipped, np.zeros((2, count), np.uint32), most, pairs)
        found = _highest_chances(len(symbols), skipped, most, pairs)
        common, rare = max(common, found[0]), max(rare, found[1])
    return _Chances(common, rare)


class TTuple(EntropyEstimator):
    name = "t_tuple"
    description = "the most common string of each length"
    finding = "some values, or runs of values, come up far more often than others"
    cost = 8.0

    def estimate(self, symbols: Symbols) -> float:
        if not (chance := symbols.shared(_chances).of_common):
            raise NotApplicable(f"no value occurs {_COMMON} times")
        return -math.log2(upper_bound(chance, len(symbols)))


class LongestRepeat(EntropyEstimator):
    name = "lrs"
    description = "repeats, up to the longest repeated string"
    finding = "long stretches of the capture recur, as when a buffer is read twice"
    cost = 0.01  # By the time it starts, t_tuple has done the work.

    def estimate(self, symbols: Symbols) -> float:
        if not (chance := symbols.shared(_chances).of_rare):
            raise NotApplicable("no rare string is repeated")
        return -math.log2(upper_bound(chance, len(symbols)))
