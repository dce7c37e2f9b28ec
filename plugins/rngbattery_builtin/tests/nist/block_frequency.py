"""Frequency within blocks of 128 bits, section 2.2.

Safe p-value: Chernoff's bound for chi-squared, which holds for squared binomial scores too.
"""

import math

import numpy as np
from scipy import special

from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import rows

_BLOCK = 128


class BlockFrequency(NistTest):
    name = "nist_block_frequency"
    description = "SP 800-22: the share of ones in blocks of 128 bits"
    min_bits = _BLOCK

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        ones = rows(bits, _BLOCK).sum(1, dtype=np.int64)
        value, df = float(((2 * ones - _BLOCK) ** 2).sum() / _BLOCK), ones.size

        def safe() -> float:
            return (df * math.log(value / df) + df - value) / 2 / math.log(10)

        return [Statistic(value, special.gammaincc(df / 2, value / 2), safe)]
