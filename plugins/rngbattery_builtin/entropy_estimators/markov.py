"""Section 6.3.3: the likeliest 128 bits of a first-order Markov chain fitted to the data."""

import math

import numpy as np

from rngbattery.plugin import EntropyEstimator, Symbols

_LENGTH = 128


def _surprise(count: int, total: int) -> float:
    return -math.log2(count / total) if count else math.inf


class Markov(EntropyEstimator):
    name = "markov"
    description = "how much a bit tells of the next"
    finding = "each bit helps to predict the next, or the bits are biased"
    binary_only = True
    cost = 0.05

    def estimate(self, symbols: Symbols) -> float:
        bits, size = symbols.values, len(symbols)
        ones = int(np.count_nonzero(bits))
        from_one = ones - int(bits[-1])
        from_zero = size - 1 - from_one
        one_to_one = int(np.count_nonzero(bits[:-1] & bits[1:]))
        zero_to_one = ones - int(bits[0]) - one_to_one

        start = [_surprise(size - ones, size), _surprise(ones, size)]
        stay = [_surprise(from_zero - zero_to_one, from_zero), _surprise(one_to_one, from_one)]
        leave = [_surprise(zero_to_one, from_zero), _surprise(from_one - one_to_one, from_one)]
        half = _LENGTH // 2
        least = min(
            start[first] + rest
            for first, other in ((0, 1), (1, 0))
            for rest in (
                (_LENGTH - 1) * stay[first],
                half * leave[first] + (half - 1) * leave[other],
                leave[first] + (_LENGTH - 2) * stay[other],
            )
        )
        return min(least / _LENGTH, 1.0)
