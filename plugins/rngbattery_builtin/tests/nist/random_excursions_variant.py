"""Random excursions variant, section 2.15: all visits of the walk to each state.

NIST treats the total as normal, though a few long cycles make it skewed. Safe p-value: the
saddlepoint tail of a sum over independent cycles, doubled for the unfinished last one.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.random_excursions import (
    RandomExcursions,
    count_cycles,
    visits_law,
)
from rngbattery_builtin.tests.nist.tools import walk

_STATES = (*range(-9, 0), *range(1, 10))
_VISITS_A_STEP = 200  # A cycle makes more than this many times |state| with chance e^-100.


class RandomExcursionsVariant(NistTest):
    name = "nist_random_excursions_variant"
    description = "SP 800-22: all visits of the random walk to each state"
    labels = tuple(f"x={state:+d}" for state in _STATES)
    min_bits = RandomExcursions.min_bits
    not_applicable = RandomExcursions.not_applicable

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        heights = walk(bits)
        if not (cycles := count_cycles(heights)):
            return []
        near = heights[np.abs(heights) <= max(_STATES)]
        return [_judge(int(np.count_nonzero(near == state)), cycles, state) for state in _STATES]


def _judge(visits: int, cycles: int, state: int) -> Statistic:
    def safe() -> float:
        law = visits_law(state, _VISITS_A_STEP * abs(state))
        return pvalues.best_of(pvalues.iid_sum(visits, cycles, np.arange(law.size), law), 2)

    p_value = math.erfc(abs(visits - cycles) / math.sqrt(2 * cycles * (4 * abs(state) - 2)))
    return Statistic(visits, p_value, safe)
