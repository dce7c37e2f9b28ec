"""The L2 discrepancies of the leading coordinates, as SciPy computes them.

Statistic: the star, centred and wrap-around L2 discrepancy of the first six coordinates at most.

Null law: none; it is a judgement. For n random points in d dimensions the square of each averages
(a^d - b^d) / n, with a and b as below. It fails above half the root of that.

Limits: in many more dimensions no few thousand points beat random ones by these measures. So
of a user's points only two coordinates count below 1,024 points, and four below 4,096.
"""

import math

import numpy as np

from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.discrepancy.points import PointsTest, against_random

LEADING = 6

# SciPy's name, and the mean of the kernel on its diagonal (a) and overall (b).
_KINDS = {
    "star": ("L2-star", 1 / 2, 1 / 3),
    "centred": ("CD", 5 / 4, 13 / 12),
    "wrap-around": ("WD", 3 / 2, 4 / 3),
}


class L2Discrepancy(PointsTest):
    name = "l2_discrepancy"
    description = "the star, centred and wrap-around L2 discrepancies"
    endangers = "quasi-Monte Carlo integration in several dimensions"
    min_dimension = 2
    max_points = 2**15  # The time grows with the square.
    given_points = range(128, 2**13 + 1)

    def judge(self, points: np.ndarray) -> list[Outcome]:
        from scipy.stats import qmc

        within_reach = 2 if len(points) < 1024 else 4 if len(points) < 4096 else LEADING
        leading = np.array(points[:, : within_reach if self.is_whole else LEADING])
        count, dimension = leading.shape
        outcomes = []
        for kind, (method, diagonal, overall) in _KINDS.items():
            value = float(qmc.discrepancy(leading, method=method))
            outcomes.append(
                against_random(
                    kind,
                    f"the {kind} L2 discrepancy of {count:,} points in their first {dimension} "
                    "coordinates",
                    value if method == "L2-star" else math.sqrt(max(value, 0)),  # Else a square.
                    math.sqrt((diagonal**dimension - overall**dimension) / count),
                )
            )
        return outcomes
