"""Overlapping matches of nine ones in blocks of 1,032 bits, section 2.8.

NIST's program uses a compound Poisson approximation, not the corrected table in its own text.
Safe p-value: the same counts against the exact law.
"""

import functools
import math

import numpy as np

from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import pearson, rows, windows

_WIDTH = 9
_BLOCK = 1032
_CLASSES = 6


@functools.cache
def _approximate_law() -> np.ndarray:
    clumps = (_BLOCK - _WIDTH + 1) / 2 ** (_WIDTH + 1)
    law = [math.exp(-clumps)]
    for matches in range(1, _CLASSES - 1):
        ways = (
            math.comb(matches - 1, k - 1) * clumps**k / math.factorial(k)
            for k in range(1, matches + 1)
        )
        law.append(law[0] * sum(ways) / 2**matches)
    return np.array([*law, 1 - sum(law)])


@functools.cache
def overlapping_law() -> np.ndarray:
    chances = np.zeros((_WIDTH, _CLASSES))  # By the current run of ones, then the matches so far.
    chances[0, 0] = 1
    for _ in range(_BLOCK):
        half = chances / 2
        chances = np.vstack([half.sum(0), half[:-1]])
        chances[-1, 1:] += half[-1, :-1]
        chances[-1, -1] += half[-1, -1]
    return chances.sum(0)


class OverlappingTemplate(NistTest):
    name = "nist_overlapping_template"
    description = "SP 800-22: overlapping runs of nine ones"
    min_bits = 72 * _BLOCK  # Five blocks expected in the rarest class.

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        matches = (windows(rows(bits, _BLOCK), _WIDTH) == 2**_WIDTH - 1).sum(1)
        counts = np.bincount(np.minimum(matches, _CLASSES - 1), minlength=_CLASSES)
        return [pearson(counts, _approximate_law(), overlapping_law())]
