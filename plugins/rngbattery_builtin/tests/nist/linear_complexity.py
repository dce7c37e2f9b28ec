"""Linear complexity of blocks of 500 bits, section 2.10.

NIST's program has 0.01047 for the first class, whose probability is 1/96 = 0.010417.
Safe p-value: the same counts against the exact law.
"""

import numpy as np

from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import pearson, rows
from rngbattery_builtin.tests.structure.linear_complexity import linear_complexity

_BLOCK = 500
_NIST_LAW = np.array([0.01047, 0.03125, 0.125, 0.5, 0.25, 0.0625, 0.020833])
_EXACT_LAW = 1 / np.array([96, 32, 8, 2, 4, 16, 48])


class LinearComplexity(NistTest):
    name = "nist_linear_complexity"
    description = "SP 800-22: linear complexity of blocks of 500 bits"
    min_bits = 200 * _BLOCK

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        blocks = np.pad(rows(bits, _BLOCK), [(0, 0), (0, -_BLOCK % 64)])
        packed = np.packbits(blocks, axis=1, bitorder="little").view(np.uint64)
        degrees = np.array([linear_complexity(block, _BLOCK) for block in packed])
        counts = np.bincount(np.clip(degrees - _BLOCK // 2, -3, 3) + 3, minlength=7)
        return [pearson(counts, _NIST_LAW, _EXACT_LAW)]
