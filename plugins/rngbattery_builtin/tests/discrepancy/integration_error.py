"""The error of the first points on smooth integrals over all coordinates.

Statistic: the root mean square error on sixteen integrands, each scaled to variance 1. Integrand k
is the product over coordinates j = 1, 2, ... of 1 + cos(pi k x_j) / j^2, whose integral is 1.

Null law: none; it is a judgement. For n random points the mean square is 1/n. It fails above half
the root of that.

Limits: later coordinates count for little, as in the problems that quasi-Monte Carlo suits.
"""

import math

import numpy as np

from rngbattery.plugin import Outcome, Plot, Series
from rngbattery_builtin.tests.discrepancy.points import PointsTest, against_random

_INTEGRANDS = 16


class IntegrationError(PointsTest):
    name = "integration_error"
    description = "the error on smooth integrals, against that of random points"
    endangers = "quasi-Monte Carlo integration, which gains little or nothing over random points"
    given_points = range(2048, 2**24 + 1)  # Fewer of a sound sequence can come near the limit.

    def default_points(self, dimension: int) -> int:
        return max(2**16 >> (dimension - 1).bit_length(), 4096)

    def judge(self, points: np.ndarray) -> Outcome:
        count, dimension = points.shape
        weights = np.arange(1, dimension + 1) ** -2.0
        variance = (1 + weights**2 / 2).prod() - 1
        counts = np.unique(np.geomspace(4, count, 21).round().astype(int))
        squares = np.zeros(counts.size)
        for k in range(1, _INTEGRANDS + 1):
            values = (1 + weights * np.cos(np.pi * k * points)).prod(axis=1)
            squares += ((values - 1).cumsum()[counts - 1] / counts) ** 2
        errors = np.sqrt(squares / (_INTEGRANDS * variance))
        plot = Plot(
            "Integration error",
            "points",
            "root mean square error",
            [
                Series("this source", counts, np.maximum(errors, 1e-17)),
                Series("random points", counts, counts**-0.5, "reference"),
            ],
            log_x=True,
            log_y=True,
            always=True,
        )
        what = f"the error of {count:,} points on {_INTEGRANDS} smooth integrals"
        return against_random("", what, float(errors[-1]), 1 / math.sqrt(count), plot)
