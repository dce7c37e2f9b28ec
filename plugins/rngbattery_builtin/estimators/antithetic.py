"""Pairs of points at u and 1 - u.

They are sure to help only a monotone integrand. For a symmetric one both points give the same
value, which doubles the variance per evaluation.
"""

import math

import numpy as np

from rngbattery import Estimate
from rngbattery.plugin import Estimator, Integral, Moments, integer_parameter
from rngbattery_builtin.estimators.gain import variance_ratio, warnings_after_reduction

_BELOW_ONE = 1 - 2.0**-53


class Antithetic(Estimator):
    name = "antithetic"
    description = "pairs of mirrored draws"

    def estimate(self, integral: Integral, n: int) -> Estimate:
        pairs, singles = Moments(), Moments()
        for size in integral.batches(integer_parameter("n", n, 4) // 2):
            cube = integral.cube(size)
            values = integral.on_cube(np.vstack([cube, np.minimum(1 - cube, _BELOW_ONE)]))
            singles.add(values)
            pairs.add((values[:size] + values[size:]) / 2)
        return pairs.estimate(
            evaluations=singles.count,
            variance_ratio=variance_ratio(singles.deviation, math.sqrt(2) * pairs.deviation),
            grain=max(singles.grain, pairs.grain),
            warnings=warnings_after_reduction(singles, pairs),
        )
