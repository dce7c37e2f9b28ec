"""Maurer's universal test, section 2.9.

NIST's factor c, for the dependence between distances, is a fitted curve, and its tables are
rounded. Safe p-value: c = 1, since that dependence only lowers the variance.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import rows, windows

# By word length: NIST's mean and variance of the log2 distance to a word's last occurrence.
_MOMENTS = {
    6: (5.2177052, 2.954),
    7: (6.1962507, 3.125),
    8: (7.1836656, 3.238),
    9: (8.1764248, 3.311),
    10: (9.1723243, 3.356),
    11: (10.170032, 3.384),
    12: (11.168765, 3.401),
}


def _bits_needed(width: int) -> int:
    return 1010 * width << width


class Universal(NistTest):
    name = "nist_universal"
    description = "SP 800-22: distances between equal words (Maurer)"
    min_bits = _bits_needed(6)

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        width = max(w for w in _MOMENTS if bits.size >= _bits_needed(w))
        words = windows(rows(bits, width), width).ravel()
        order = words.argsort(kind="stable")
        again = words[order[1:]] == words[order[:-1]]
        previous = np.full(words.size, -1)
        previous[order[1:][again]] = order[:-1][again]
        distances = (np.arange(words.size) - previous)[10 << width :]

        value, count = float(np.log2(distances).mean()), distances.size
        mean, variance = _MOMENTS[width]
        z = (value - mean) / math.sqrt(variance / count)
        c = 0.7 - 0.8 / width + (4 + 32 / width) * count ** (-3 / width) / 15
        return [Statistic(value, math.erfc(abs(z) / c / math.sqrt(2)), lambda: pvalues.normal(z))]
