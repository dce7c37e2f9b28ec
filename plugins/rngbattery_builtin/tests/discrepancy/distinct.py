"""Coordinates that take few values, as when a sequence is computed to too few digits.

Statistic: the number of distinct values in the coordinate that has the fewest.

Null law: none; it is a judgement. Random points and sound sequences have a new value in each point,
and a folded lattice in every second one and one more. It fails at half or below.

Limits: a user's points only. Values within 2^-40 of each other count as one.
"""

import numpy as np

from rngbattery.plugin import NotApplicable, Outcome, SourceInfo
from rngbattery_builtin.tests.discrepancy.points import PointsTest


class DistinctCoordinates(PointsTest):
    name = "distinct_coordinates"
    description = "coordinates that take few values, as with too few digits"
    endangers = "quasi-Monte Carlo integration, whose error stops falling as points are added"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if not source.captured:
            raise NotApplicable("it is for --points")

    def judge(self, points: np.ndarray) -> Outcome:
        counts = [np.unique(np.floor(column * 2.0**40)).size for column in points.T]
        worst = int(np.argmin(counts))
        return Outcome(
            statistic=counts[worst],
            failed=2 * counts[worst] <= len(points),
            message=f"coordinate {worst} takes {counts[worst]:,} distinct values in "
            f"{len(points):,} points",
            cause=1,
            advice="Compute and store the points with more digits, unless they are a grid.",
        )
