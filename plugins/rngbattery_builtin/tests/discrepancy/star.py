"""The exact star and ordinary discrepancy of each coordinate.

Statistic: the largest gap between the share of points in an interval and its length, over
intervals from 0 (star) or all intervals (ordinary), for the worst coordinate.

Null law: none; it is a judgement. For n random points the two average sqrt(pi / 2n) ln 2 and
sqrt(pi / 2n), the means of Kolmogorov's and Kuiper's laws. It fails above half of that.

Limits: a base of several hundred needs more than the default 65,536 points to do that well.
"""

import math

import numpy as np

from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.discrepancy.points import PointsTest, against_random


def discrepancies(values: np.ndarray) -> tuple[float, float]:
    """The star and the ordinary discrepancy of numbers in [0, 1]."""
    lead = np.sort(values) - np.arange(values.size) / values.size
    too_few, too_many = float(lead.max()), float(1 / values.size - lead.min())
    return max(too_few, too_many), too_few + too_many


class StarDiscrepancy(PointsTest):
    name = "star_discrepancy"
    description = "the exact star and ordinary discrepancy of each coordinate"
    endangers = "quasi-Monte Carlo integration, which gains little or nothing over random points"

    def default_points(self, dimension: int) -> int:
        return min(2**16, 2**22 >> (dimension - 1).bit_length())

    def judge(self, points: np.ndarray) -> list[Outcome]:
        found = np.array([discrepancies(column) for column in points.T])
        kuiper = math.sqrt(math.pi / (2 * len(points)))
        typical = {"star": kuiper * math.log(2), "ordinary": kuiper}
        return [
            against_random(
                kind,
                f"the {kind} discrepancy of {len(points):,} points in their worst coordinate, "
                f"{values.argmax()},",
                float(values.max()),
                typical[kind],
            )
            for kind, values in zip(typical, found.T, strict=True)
        ]
