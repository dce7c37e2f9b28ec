"""Longest run of ones in a block, section 2.4.

NIST's probabilities for blocks of 10,000 bits are off in the third decimal. Safe p-value: the
same counts against the exact law.
"""

import functools

import numpy as np

from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import pearson, rows

# From this many bits: the block, the run that closes the first class, and NIST's probabilities.
_SETTINGS = (
    (750_000, 10_000, 10, (0.0882, 0.2092, 0.2483, 0.1933, 0.1208, 0.0675, 0.0727)),
    (6272, 128, 4, (0.1174035788, 0.242955959, 0.249363483, 0.17517706, 0.102701071, 0.112398847)),
    (128, 8, 1, (0.21484375, 0.3671875, 0.23046875, 0.1875)),
)


@functools.cache
def longest_run_law(block: int, first: int, classes: int) -> np.ndarray:
    at_most = []
    for limit in range(first, first + classes - 1):
        step = np.eye(limit + 1, k=1) / 2  # The state is the current run of ones.
        step[:, 0] = 0.5
        at_most.append(np.linalg.matrix_power(step, block)[0].sum())
    return np.diff([0, *at_most, 1])


class LongestRun(NistTest):
    name = "nist_longest_run"
    description = "SP 800-22: the longest run of ones in a block"
    min_bits = 128

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        _, block, first, law = next(s for s in _SETTINGS if bits.size >= s[0])
        reaching = rows(bits, block).view(bool)  # Where a run of `length` ones begins.
        classes = np.zeros(len(reaching), np.int64)
        for length in range(2, first + len(law)):
            reaching = reaching[:, 1:] & reaching[:, :-1]
            if length > first:
                classes += reaching.any(1)
        counts = np.bincount(classes, minlength=len(law))
        return [pearson(counts, np.array(law), longest_run_law(block, first, len(law)))]
