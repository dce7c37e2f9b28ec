"""The product trapezoid rule, whose error of n^(-2/d) shows the curse of dimension.

Each side has an odd number of nodes, so every other node makes a coarser rule. A third of the
difference between the two is the error of a smooth integrand (Richardson). The interval
reaches the whole difference, which is the error where the slope is infinite or jumps.
"""

import math

import numpy as np

from rngbattery import Estimate, UsageError
from rngbattery.plugin import Estimator, Integral, Moments

_COARSE_GRID = 5
_SEEN = 2**14  # Values among which a jump is looked for.


class Trapezoid(Estimator):
    name = "trapezoid"
    description = "the product trapezoid rule on a grid"

    def estimate(self, integral: Integral, n: int) -> Estimate:
        measure, dimension = integral.measure, integral.dimension
        if not (measure.is_box and np.isfinite([measure.lower, measure.upper]).all()):
            raise UsageError("the trapezoid rule needs finite bounds")
        side = _nodes_a_side(n, dimension)
        plain, fine, coarse, done = Moments(), Moments(), Moments(), 0
        seen, rng = [], np.random.default_rng(0)
        for size in integral.batches(side**dimension):
            nodes = np.column_stack(
                np.unravel_index(np.arange(done, done + size), [side] * dimension)
            )
            weights = np.where((nodes == 0) | (nodes == side - 1), 0.5, 1.0) * (side / (side - 1))
            values = integral.on_cube(nodes / (side - 1))
            plain.add(values)
            seen.append(rng.choice(values, -(-size * _SEEN // max(side**dimension, _SEEN)), False))
            terms = values * weights.prod(axis=1)
            fine.add(terms)
            coarse.add(np.where((nodes % 2).any(axis=1), 0, terms * 2.0**dimension))
            done += size

        doubts = plain.warnings() if plain.is_constant else ()
        difference = abs(fine.mean - coarse.mean)
        if jump := _jump(np.concatenate(seen), side):
            doubts += (
                "the integrand seems to jump between nodes, and the rule's error holds only for a "
                "smooth one; use the method qmc",
            )
        if side < _COARSE_GRID:
            doubts += (f"with {side} nodes a side the grid is too coarse to show its own error",)
        return Estimate(
            value=fine.mean,
            stderr=difference / 3 if side > 2 else math.inf,
            evaluations=done,
            grain=max(difference / 4, jump / side),
            warnings=doubts,
            details={"nodes_per_side": side},
        )


def _jump(values: np.ndarray, side: int) -> float:
    """The widest gap among the values, if a smooth function would not leave it on this grid."""
    ordered = np.sort(values)
    tail = len(ordered) // 2000  # A sample of a smooth peak has gaps at its top.
    bulk = ordered[tail : len(ordered) - tail]
    bulk = bulk if bulk[0] < bulk[-1] else ordered
    gap = float(np.diff(bulk).max())
    return gap if gap > max(0.05, 8 / side) * (bulk[-1] - bulk[0]) else 0.0


def _nodes_a_side(n: int, dimension: int) -> int:
    side = round(n ** (1 / dimension))
    side -= side**dimension > n
    if side < 2:
        raise UsageError(
            f"the trapezoid rule needs n of at least 2^{dimension} in {dimension} dimensions"
        )
    return max(side - 1 | 1, 2)
