"""Cumulative sums, section 2.13.

NIST's program cuts the limits of its Brownian series towards zero. Safe p-value: Hoeffding's bound
on the largest partial sum.
"""

import math

import numpy as np
from scipy import special

from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import walk


class CumulativeSums(NistTest):
    name = "nist_cumulative_sums"
    description = "SP 800-22: the farthest point of the random walk"
    labels = ("forward", "reverse")

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        return [_judge(int(np.abs(walk(order)).max()), bits.size) for order in (bits, bits[::-1])]


def _judge(farthest: int, n: int) -> Statistic:
    step, images = farthest / math.sqrt(n), n // farthest

    def band(first: int, offset: int) -> float:
        # The limits are cut towards zero, as in NIST's program.
        k = 4 * np.arange(int(first / 4), int((images - 1) / 4) + 1) + offset
        return float((special.ndtr((k + 1) * step) - special.ndtr((k - 1) * step)).sum())

    p_value = 1 - band(1 - images, 0) + band(-3 - images, 2)
    return Statistic(farthest, p_value, lambda: min((math.log(2) - step**2 / 2) / math.log(10), 0))
