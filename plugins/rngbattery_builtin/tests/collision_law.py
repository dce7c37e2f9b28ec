"""The law of collisions: points that fall in a cell which is already taken.

The number of occupied cells is a sum of independent zero-one variables, so a Poisson law with the
exact mean has heavier tails on both sides. So has it for a sum over independent samples.
"""

import math

from rngbattery import pvalues


def expected_collisions(points: int, cells: int) -> float:
    if points < cells / 1000:  # The closed form would cancel; this series is exact to rounding.
        return math.fsum((-1) ** k * math.comb(points, k) / cells ** (k - 1) for k in range(2, 8))
    return points + cells * math.expm1(points * math.log1p(-1 / cells))


def poisson_two_sided(count: int, mean: float, slack: float = 0.0) -> float:
    """Holds for any true mean within `slack` of `mean`."""
    lower = pvalues.poisson_lower(count, max(mean - slack, 0))
    return pvalues.two_sided(lower, pvalues.poisson_upper(count, mean + slack))
