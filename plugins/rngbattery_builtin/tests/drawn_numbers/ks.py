"""Kolmogorov-Smirnov against the claimed law.

Statistic: the largest distance D between the draws' CDF and the law's, over the cells' edges.
Null law: Kolmogorov's limit; in the far tail it equals Massart's bound 2 exp(-2 n D^2), which
holds at every n. Limits: conservative for small n, discrete laws and coarse types.
"""

import dataclasses
import math

import numpy as np
from scipy import special

from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.drawn_numbers.base import (
    HistogramTest,
    cdf_distances,
    expected_and_seen,
)
from rngbattery_builtin.tests.drawn_numbers.offset import offset_in_words
from rngbattery_builtin.tests.drawn_numbers.plots import histogram


class KolmogorovSmirnov(HistogramTest):
    name = "dist_ks"
    description = "Kolmogorov-Smirnov distance from the claimed law"
    endangers = "any probability or quantile estimated from the draws"

    def judge(self, totals: np.ndarray) -> Outcome:
        total = int(totals[-1])
        distances = np.abs(cdf_distances(self.cells, totals))
        cut = 1 + int(distances[1:-1].argmax())
        scaled = math.sqrt(total) * distances[cut]
        if scaled < 3:
            log10_p = math.log10(special.kolmogorov(scaled))
        else:
            log10_p = (math.log(2) - 2 * scaled**2) / math.log(10)
        place = self.cells.describe(0, cut)
        found = expected_and_seen(total * self.cells.below[cut], place, totals[cut])
        offset = offset_in_words(self.cells, totals)
        return Outcome(
            statistic=distances[cut],
            log10_p=log10_p,
            message=f"{offset}: {found}" if offset else found,
            cause=3 if offset else 0,  # It also accounts for draws outside the support.
            plot=dataclasses.replace(histogram(self.cells, totals), always=True),
        )
