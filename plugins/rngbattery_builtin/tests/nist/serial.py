"""Serial test on overlapping 16-bit patterns, section 2.11.

Safe p-value: chi-squared, with the excess over its mean divided by 1.25 for the thin cells.
"""

import numpy as np

from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import circular_counts, nearly_chi_squared

_WIDTH = 16


class Serial(NistTest):
    name = "nist_serial"
    description = "SP 800-22: counts of overlapping 16-bit patterns"
    labels = ("1", "2")
    min_bits = 2 ** (_WIDTH + 3)

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        counts, psi = circular_counts(bits, _WIDTH), []
        for _ in range(3):
            psi.append(int(counts @ counts) * counts.size / bits.size - bits.size)
            counts = counts[::2] + counts[1::2]
        return [
            nearly_chi_squared(psi[0] - psi[1], 2 ** (_WIDTH - 1)),
            nearly_chi_squared(psi[0] - 2 * psi[1] + psi[2], 2 ** (_WIDTH - 2)),
        ]
