"""Section 6.3.1: the upper 99% bound on the share of the most common value."""

import math

import numpy as np

from rngbattery.plugin import EntropyEstimator, Symbols
from rngbattery_builtin.entropy_estimators.bounds import upper_bound


class MostCommonValue(EntropyEstimator):
    name = "most_common_value"
    description = "how often the most common value occurs"
    finding = "the source is biased: one value comes up more often than its share"
    tracks_drift = True
    cost = 0.05

    def estimate(self, symbols: Symbols) -> float:
        if symbols.alphabet == 2:
            ones = int(np.count_nonzero(symbols.values))
            most = max(ones, len(symbols) - ones)
        else:
            most = int(np.bincount(symbols.values).max())
        return -math.log2(upper_bound(most / len(symbols), len(symbols)))
