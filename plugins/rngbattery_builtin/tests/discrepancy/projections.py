"""The worst two-dimensional projection.

Statistic: for each pair of coordinates, the weighted sum of n c(j,k)^2, where c(j,k) is the mean of
2 cos(pi j x) cos(pi k y), for j and k up to 4. The weights, 1 / (jk)^2 scaled to add up to 1, make
it the leading part of the L2 discrepancy that the two coordinates have only together.

Null law: for random points each n c^2 is chi-squared with one degree of freedom, so the statistic
averages 1. The test fails above a level that the worst pair of random points passes with
probability 1e-12 at most (Chernoff's bound): from 28 to 40.

Limits: it sees clumps and stripes down to an eighth of the square, in 1,024 to 4,096 points, or in
all of a user's.
"""

import math

import numpy as np

from rngbattery.plugin import Outcome, Plot, Series
from rngbattery_builtin.tests.discrepancy.points import PointsTest

_FREQUENCIES = np.arange(1, 5)
_WEIGHTS = _FREQUENCIES**-2.0 / (_FREQUENCIES**-2.0).sum()
_RANDOM_EXCEEDS = 1e-12
_PLOTTED = 1024


def unevenness(points: np.ndarray) -> np.ndarray:
    """The statistic of each pair of coordinates, above the diagonal of a matrix."""
    count, dimension = points.shape
    waves = [
        math.sqrt(2 * weight) * np.cos(np.pi * frequency * points)
        for frequency, weight in zip(_FREQUENCIES, _WEIGHTS, strict=True)
    ]
    total = np.zeros((dimension, dimension))
    for j, wave in enumerate(waves):
        for k in range(j + 1):
            squares = (wave.T @ waves[k]) ** 2
            total += squares if j == k else squares + squares.T
    return np.triu(total, 1) / count


def _limit(pairs: int) -> float:
    weights = np.outer(_WEIGHTS, _WEIGHTS).ravel()
    tilts = np.linspace(0.5, 0.995, 100) / (2 * weights.max())
    cumulants = -np.log1p(-2 * np.outer(tilts, weights)).sum(axis=1) / 2
    return float(((cumulants + math.log(pairs / _RANDOM_EXCEEDS)) / tilts).min())


class Projections(PointsTest):
    name = "projections"
    description = "clumps and stripes in the projections on pairs of coordinates"
    endangers = "quasi-Monte Carlo integrals in which those coordinates act together"
    min_dimension = 2

    def default_points(self, dimension: int) -> int:
        return min(max(32 << (dimension - 1).bit_length(), 1024), 4096)

    def judge(self, points: np.ndarray) -> Outcome:
        count, dimension = points.shape
        found = unevenness(points)
        first, second = divmod(int(found.argmax()), dimension) if found.any() else (0, 1)
        worst, limit = float(found[first, second]), _limit(math.comb(dimension, 2))
        shown = points[:_PLOTTED]
        return Outcome(
            statistic=worst,
            failed=worst > limit,
            message=f"in coordinates {first} and {second}, the worst pair, {count:,} points are "
            f"{worst:,.{3 if worst < 10 else 0}f} times as uneven as random ones "
            f"(the limit is {limit:.0f})",
            plot=Plot(
                f"The first {len(shown):,} points in their worst projection",
                f"coordinate {first}",
                f"coordinate {second}",
                [Series("points", shown[:, first], shown[:, second], "points")],
                always=True,
            ),
            details={"coordinates": [first, second], "limit": limit},
        )
