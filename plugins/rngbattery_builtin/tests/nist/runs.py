"""Runs, section 2.3.

NIST gives 0 when the share of ones is four standard deviations off, as 6 in 100,000 sound
sequences are. Safe p-value: the numbers of ones and of changes between neighbours are exactly
binomial, and the smaller of their tails is doubled.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery_builtin.tests.nist.base import NistTest, Statistic


class Runs(NistTest):
    name = "nist_runs"
    description = "SP 800-22: the number of runs of equal bits"

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        n = bits.size
        ones, changes = int(np.count_nonzero(bits)), int(np.count_nonzero(bits[1:] != bits[:-1]))
        share, p_value = ones / n, 0.0
        if abs(share - 0.5) <= 2 / math.sqrt(n):
            mixed = 2 * share * (1 - share)
            p_value = math.erfc(abs(changes + 1 - n * mixed) / (mixed * math.sqrt(2 * n)))

        def safe_log10_p() -> float:
            tails = pvalues.binomial(changes, n - 1, 0.5), pvalues.binomial(ones, n, 0.5)
            return pvalues.best_of(min(tails), 2)

        return [Statistic(changes + 1, p_value, safe_log10_p)]
