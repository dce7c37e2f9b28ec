"""Polynomials of normal scores on cells, and the tail of their sums."""

import math

import numpy as np
from scipy import special

from rngbattery import pvalues

_TILTS = 2.0 ** np.arange(-7, 3, 0.25)  # As multiples of the best tilt for a normal sum.


def polynomials(chances: np.ndarray, orders: int, reach: float) -> np.ndarray:
    """Hermite polynomials of each cell's normal score, cut at `reach`, with mean 0 and variance 1.

    `chances` has the shape (..., cells), and the result (orders, ..., cells).
    """
    levels = np.cumsum(chances, axis=-1) - chances / 2
    scores = np.clip(special.ndtri(np.clip(levels, 0, 1)), -reach, reach)
    terms = np.array([special.eval_hermitenorm(order + 1, scores) for order in range(orders)])
    terms -= (terms * chances).sum(axis=-1, keepdims=True)
    deviations = np.sqrt((terms**2 * chances).sum(axis=-1, keepdims=True))
    return np.where(deviations > 1e-9, terms / np.maximum(deviations, 1e-9), 0)


def unexplained(sums: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """What is left of each sum when rounding has moved it as far towards 0 as it can."""
    return sums - np.clip(sums, -allowed, allowed)


def chernoff(total: float, count: int, values: np.ndarray, chances: np.ndarray) -> float:
    """Two-sided log10 p for a sum of `count` independent terms of mean 0 and variance 1.

    It is a bound at every count and depth, and 10 to 20 times too large in the far tail.
    """
    if not total:
        return 0.0
    kept = chances > 0
    tilts = _TILTS * total / count
    exponents = np.outer(tilts, values[kept]) + np.log(chances[kept])
    highest = exponents.max(axis=1)
    cumulants = highest + np.log(np.exp(exponents - highest[:, None]).sum(axis=1))
    return pvalues.best_of(float((count * cumulants - tilts * total).min()) / math.log(10), 2)
