"""Random excursions, section 2.14: in how many cycles the walk visits a state 0 to 5 times.

NIST accepts cells that expect 5 cycles. Safe p-value: `pvalues.chi_squared_fit`.
"""

import math

import numpy as np

from rngbattery_builtin.tests.nist.base import NistTest, Statistic
from rngbattery_builtin.tests.nist.tools import pearson, walk

_STATES = (-4, -3, -2, -1, 1, 2, 3, 4)
_MIN_CYCLES = 500
_CLASSES = 6


def count_cycles(heights: np.ndarray) -> int:
    """The excursions from zero, or 0 if they are too few to test."""
    cycles = int(np.count_nonzero(heights[:-1] == 0)) + 1
    return cycles if cycles >= max(0.005 * math.sqrt(heights.size), _MIN_CYCLES) else 0


def visits_law(state: int, classes: int) -> np.ndarray:
    """Of the visits to a state in one cycle. The last class is open-ended."""
    leave = 1 / (2 * abs(state))
    at_least = leave * (1 - leave) ** np.arange(classes - 1)
    return -np.diff([1, *at_least, 0])


class RandomExcursions(NistTest):
    name = "nist_random_excursions"
    description = "SP 800-22: visits to each state within a cycle of the random walk"
    labels = tuple(f"x={state:+d}" for state in _STATES)
    min_bits = 2 * _MIN_CYCLES
    not_applicable = f"too few cycles: the walk must return to zero {_MIN_CYCLES} times"

    def statistics(self, bits: np.ndarray) -> list[Statistic]:
        heights = walk(bits)
        if not (cycles := count_cycles(heights)):
            return []
        near = heights[np.abs(heights) <= max(_STATES)]
        cycle_of = np.cumsum(near == 0)
        found = []
        for state in _STATES:
            visits = np.bincount(cycle_of[near == state], minlength=cycles)
            counts = np.bincount(np.minimum(visits, _CLASSES - 1), minlength=_CLASSES)
            law = visits_law(state, _CLASSES)
            found.append(pearson(counts, law, law))
        return found
