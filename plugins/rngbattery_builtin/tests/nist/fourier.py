"""Discrete Fourier transform, section 2.6.

NIST's variance for the number of low peaks, n 0.95 0.05 / 4, is too small. Safe p-value: the
binomial law of independent peaks, whose variance is nearly twice the true one.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery_builtin.tests.nist.base import NistTest, Statistic

_LN_20 = 2.995732274  # As NIST's program rounds it.


class Fourier(NistTest):
    name = "nist_fft"
    description = "SP 800-22: high peaks in the spectrum"
    min_bits = 1000

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        n = bits.size
        heights = np.abs(np.fft.rfft(2.0 * bits - 1)[: n // 2])
        low = int(np.count_nonzero(heights < math.sqrt(_LN_20 * n)))
        z = (low - 0.95 * n / 2) / math.sqrt(n * 0.95 * 0.05 / 4)
        p_value = math.erfc(abs(z) / math.sqrt(2))
        return [Statistic(z, p_value, lambda: pvalues.binomial(low, n // 2, 0.95))]
