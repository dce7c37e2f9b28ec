"""The law of collisions: points that fall in a cell which is already taken.

The number of occupied cells is a sum of independent zero-one variables, so a Poisson law with the
exact mean has heavier tails on both sides. So has it for a sum over independent samples.
"""

import math

import numpy as np
from scipy import special

from rngbattery import pvalues


def expected_collisions(points: int, cells: int) -> float:
    if points < cells / 1000:  # The closed form would cancel; this series is exact to rounding.
        return math.fsum((-1) ** k * math.comb(points, k) / cells ** (k - 1) for k in range(2, 8))
    return points + cells * math.expm1(points * math.log1p(-1 / cells))


def poisson_two_sided(count: int, mean: float, slack: float = 0.0) -> float:
    """Holds for any true mean within `slack` of `mean`."""
    lower = pvalues.poisson_lower(count, max(mean - slack, 0))
    return pvalues.two_sided(lower, pvalues.poisson_upper(count, mean + slack))


def collisions_log10_p(count: int, points: int, cells: int) -> float:
    """Two-sided. Where cells fill up, Bennett's bound with the true variance is the sharper."""
    mean, load = expected_collisions(points, cells), points / cells
    if load < 0.1 or points < 1000:
        return poisson_two_sided(count, mean)
    variance = cells * math.exp(-load) * (1 - (1 + load) * math.exp(-load)) + 1
    excess = abs(count - mean)
    exponent = (variance + excess) * math.log1p(excess / variance) - excess
    return pvalues.best_of(-exponent / math.log(10), 2)


def expected_repeated_spacings(points: int, cells: int) -> tuple[float, float]:
    """The mean number of spacings that equal an earlier one, and a bound on its error.

    Spacings are nearly geometric, and the sum over their lengths is an exponential integral.
    """
    if points < 2:
        return 0.0, 0.0
    s = points**2 / cells
    surplus = (
        s**2 / 4 - s**3 / 18 if s < 1e-3 else s - special.exp1(s) - math.log(s) - np.euler_gamma
    )
    mean = float(surplus) * cells / points
    return mean, mean * (8 / points + 2 * points / cells)
