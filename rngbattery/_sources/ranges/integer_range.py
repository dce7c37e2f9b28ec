"""Guessing the range of integers from the first of them.

An end of the range is seldom among the first numbers. So each end is the round number that best
explains the extreme seen, or else lies one mean spacing beyond that extreme. The guess need not be
right: see `guard`.
"""

import math

import numpy as np

from rngbattery._model.resolution import Resolution

SURE = 14  # A value that was due this often, and never came, is absent (e^-14 < 1e-6).
BEYOND_CHANCE = 40  # The same, where being wrong would refuse or fail sound data.

_TELLING = 128  # With fewer numbers, bits can stay the same by chance.
_PARTS = 8

# How odd each round number is as an end, as a negative log of its odds.
_ROUND = {digit * 10**power: 5.0 for power in range(20) for digit in range(1, 10)}
_ROUND |= {10**power: 2.0 for power in range(20)}
_DECIMAL_ENDS = {end - less: cost for end, cost in _ROUND.items() for less in (0, 1)}
_HIGH_COSTS = (
    _DECIMAL_ENDS | {2**bits: 4.0 for bits in range(64)} | {2**bits - 1: 0.0 for bits in range(65)}
)
_LOW_COSTS = (
    {sign * end: cost for end, cost in _ROUND.items() for sign in (1, -1)}
    | {-(2**bits): 1.0 for bits in range(64)}
    | {0: 0.0, 1: 0.0}
)


def covering_bits(least: int, most: int) -> Resolution:
    """The narrowest word that holds both."""
    if least >= 0:
        return Resolution.of_bits(max(most.bit_length(), 1))
    bits = max(most, ~least).bit_length() + 1
    return Resolution(2**bits, -(2 ** (bits - 1)))


def is_bits(resolution: Resolution) -> bool:
    """Whether the range is all of a word, signed or not."""
    return resolution.is_power_of_two and resolution.low in (0, -resolution.size // 2)


def likeliest(first: np.ndarray) -> Resolution:
    least, most, seen = int(first.min()), int(first.max()), len(first)
    span = most - least + 1

    def end_beyond(extreme: int, direction: int, costs: dict[int, float]) -> int:
        """Weigh how unlikely the gap up to each round number is against how odd that number is."""
        gaps = {
            end: seen * math.log1p(abs(end - extreme) / span)
            for end in costs
            if (end - extreme) * direction >= 0
        }
        # Noise may have to fill the gap, and must not make up much of a small sample.
        scores = {end: costs[end] + gap for end, gap in gaps.items() if gap <= seen / 4}
        fitting = [end for end in scores if scores[end] <= min(1.7 * math.log(span), SURE)]
        # Some round number lies just below any minimum, so it must beat 0 by a wide margin.
        margin = min(1.2 * math.log(span), SURE) if direction < 0 else 0
        estimate = extreme + direction * (span // seen)
        return min(fitting, key=lambda end: scores[end] + margin * (end > 0), default=estimate)

    if seen >= _TELLING and least >= 0:  # The top bits may be fixed at any pattern.
        varying = 2 ** (least ^ most).bit_length() - 1
        if seen * (1 - span / (varying + 1)) < math.log(seen) and most > varying:
            return Resolution(varying + 1, most & ~varying)
    low, high = end_beyond(least, -1, _LOW_COSTS), end_beyond(most, 1, _HIGH_COSTS)
    if low == 0 < least and most >= 100 and high in _ROUND:  # 1 to N is more usual than 0 to N.
        low = 1
    words = covering_bits(least, most)
    if words.bits == 64:
        low, high = max(low, words.low), min(high, words.low + words.size - 1)
    return Resolution.of_range(max(low, 0) if least >= 0 else low, high)


def are_faulty_bits(first: np.ndarray, guess: Resolution) -> bool:
    """Whether stuck or biased bits, and not a range, keep the numbers from the ends of a word.

    Such numbers fail in any range. Judged as whole words, they fail for the right reason.
    """
    least, most, seen = int(first.min()), int(first.max()), len(first)
    words = covering_bits(least, most)
    if seen < _TELLING or words.bits < 8 or guess.low + guess.size - 1 in _DECIMAL_ENDS:
        return False
    ever_set, always_set = int(np.bitwise_or.reduce(first)), int(np.bitwise_and.reduce(first))
    varying = 2 ** (least ^ most).bit_length() - 1
    if least >= 0 and varying & ~(ever_set ^ always_set):
        return seen * (ever_set - most) <= SURE * (most - least)
    if words.bits not in (32, 64) or guess == words or most - least < words.size // 4:
        return False
    counts = np.histogram(first.astype(np.float64), _PARTS)[0]
    return bool(abs(counts - seen / _PARTS).max() > BEYOND_CHANCE + 9 * math.sqrt(seen / _PARTS))
