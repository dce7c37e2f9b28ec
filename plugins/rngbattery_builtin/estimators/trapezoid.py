"""The product trapezoid rule, whose error of n^(-2/d) shows the curse of dimension.

Each side has an odd number of nodes, so every other node makes a coarser rule. A third of the
difference between the two is the error of a smooth integrand (Richardson).
"""

import math

import numpy as np

from rngbattery import Estimate, UsageError
from rngbattery.plugin import Estimator, Integral, Moments

_COARSE_GRID = 5


class Trapezoid(Estimator):
    name = "trapezoid"
    description = "the product trapezoid rule on a grid"

    def estimate(self, integral: Integral, n: int) -> Estimate:
        measure, dimension = integral.measure, integral.dimension
        if not (measure.is_box and np.isfinite([measure.lower, measure.upper]).all()):
            raise UsageError("the trapezoid rule needs finite bounds")
        side = _nodes_a_side(n, dimension)
        fine, coarse, done = Moments(), Moments(), 0
        for size in integral.batches(side**dimension):
            nodes = np.column_stack(
                np.unravel_index(np.arange(done, done + size), [side] * dimension)
            )
            weights = np.where((nodes == 0) | (nodes == side - 1), 0.5, 1.0) * (side / (side - 1))
            terms = integral.on_cube(nodes / (side - 1)) * weights.prod(axis=1)
            fine.add(terms)
            coarse.add(np.where((nodes % 2).any(axis=1), 0, terms * 2.0**dimension))
            done += size

        doubts = () if fine.deviation or fine.mean else fine.warnings()
        if side < _COARSE_GRID:
            doubts += (f"with {side} nodes a side the grid is too coarse to show its own error",)
        return Estimate(
            value=fine.mean,
            stderr=abs(fine.mean - coarse.mean) / 3 if side > 2 else math.inf,
            evaluations=done,
            warnings=doubts,
            details={"nodes_per_side": side},
        )


def _nodes_a_side(n: int, dimension: int) -> int:
    side = round(n ** (1 / dimension))
    side -= side**dimension > n
    if side < 2:
        raise UsageError(
            f"the trapezoid rule needs n of at least 2^{dimension} in {dimension} dimensions"
        )
    return max(side - 1 | 1, 2)
