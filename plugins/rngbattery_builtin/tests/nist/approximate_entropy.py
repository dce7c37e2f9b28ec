"""Approximate entropy of 10- and 11-bit patterns, section 2.12.

Safe p-value: chi-squared, with the excess over its mean divided by 1.25 for the thin cells.
"""

import math

import numpy as np
from scipy import special

from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import circular_counts, nearly_chi_squared

_WIDTH = 10


class ApproximateEntropy(NistTest):
    name = "nist_approximate_entropy"
    description = "SP 800-22: entropy of a bit, given the ten before it"
    min_bits = 2 ** (_WIDTH + 6)

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        longer = circular_counts(bits, _WIDTH + 1) / bits.size
        entropy = special.entr(longer).sum() - special.entr(longer[::2] + longer[1::2]).sum()
        return [nearly_chi_squared(2 * bits.size * (math.log(2) - entropy), 2**_WIDTH)]
