"""Frequency (monobit), section 2.1. Safe p-value: the exact binomial tail."""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery_builtin.tests.nist.base import NistTest, Statistic


class Frequency(NistTest):
    name = "nist_frequency"
    description = "SP 800-22: the share of ones"

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        ones = int(np.count_nonzero(bits))
        z = abs(2 * ones - bits.size) / math.sqrt(bits.size)
        p_value = math.erfc(z / math.sqrt(2))
        return [Statistic(z, p_value, lambda: pvalues.binomial(ones, bits.size, 0.5))]
