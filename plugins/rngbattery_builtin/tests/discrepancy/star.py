"""The exact star and ordinary discrepancy of each coordinate.

Statistic: the largest gap between the share of points in an interval and its length, over
intervals from 0 (star) or all intervals (ordinary), for the worst coordinate.

Null law: none; it is a judgement. For n random points the two average sqrt(pi / 2n) ln 2 and
sqrt(pi / 2n), the means of Kolmogorov's and Kuiper's laws. It fails above half of that.

Limits: a base of several hundred needs more than the default 65,536 points to do that well. So the
k-th best coordinate of a user's points may also be as uneven as a sound sequence in the k-th prime
base b, which is off by up to b / 4 points for each digit of n, and by two more.
"""

import math

import numpy as np

from rngbattery.plugin import Outcome
from rngbattery_builtin.numerics.primes import first_primes
from rngbattery_builtin.tests.discrepancy.points import MAX_RATIO, PointsTest, against_random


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
        allowed = np.full(len(found), 0.0)
        if self.is_whole:
            bases = np.array(first_primes(len(found)))
            allowed = (bases / 4 * np.ceil(np.log(len(points)) / np.log(bases)) + 2) / len(points)
        outcomes = []
        for (kind, random), values in zip(typical.items(), found.T, strict=True):
            limits = np.maximum(allowed[values.argsort().argsort()] / random, MAX_RATIO)
            worst = int((values / limits).argmax())
            what = f"the {kind} discrepancy of {len(points):,} points in their worst coordinate, "
            what += f"{worst},"
            outcomes.append(
                against_random(kind, what, float(values[worst]), random, limit=limits[worst])
            )
        return outcomes
