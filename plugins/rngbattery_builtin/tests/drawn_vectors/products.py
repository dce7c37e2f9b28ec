"""Sums of products of polynomials of two scores, which have mean 0 if those are independent."""

import functools
import math
from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery_builtin.laws.vectors.quantities import SCORE_CHANCES
from rngbattery_builtin.tests.drawn_vectors.base import Placed
from rngbattery_builtin.tests.drawn_vectors.sums import chernoff, polynomials, unexplained

_TERMS = polynomials(SCORE_CHANCES, 4, 2.6)
# How far each polynomial can travel from the first cell to each other.
_TRAVEL = np.cumsum(np.abs(np.diff(_TERMS, prepend=_TERMS[:, :1])), axis=1)
_WAYS = ("value", "size", "cube", "fourth power")


class Terms(NamedTuple):
    """A row for each polynomial of each score, and a column for each draw."""

    values: np.ndarray
    errors: np.ndarray | None  # None if no draw is in doubt.

    @classmethod
    def of(cls, scores: Placed, orders: int, count: int) -> "Terms":
        first, last = scores.first.T[:count], scores.last.T[:count]
        shape = orders * count, first.shape[1]
        middle, errors = (first + last) // 2, None
        if (first != last).any():
            errors = (_TRAVEL[:orders].take(last, 1) - _TRAVEL[:orders].take(first, 1)).reshape(
                shape
            )
        return cls(_TERMS[:orders].take(middle, 1).reshape(shape), errors)

    def draws(self, chosen: slice) -> "Terms":
        errors = None if self.errors is None else self.errors[:, chosen]
        return Terms(np.ascontiguousarray(self.values[:, chosen]), errors)

    def times(self, other: "Terms") -> np.ndarray:
        """The sums of products, and how much of each is excused.

        That is what rounding may have added, and what wrong means give without any dependence.
        """
        sums = self.values @ other.values.T
        totals = np.outer(self.values.sum(axis=1), other.values.sum(axis=1))
        excused = np.abs(totals) / max(self.values.shape[1], 1)
        if self.errors is None or other.errors is None:
            return np.array([sums, excused])
        doubtful = self.errors.any(axis=0) | other.errors.any(axis=0)
        a, b, da, db = (
            x[:, doubtful] for x in (self.values, other.values, self.errors, other.errors)
        )
        return np.array([sums, excused + da @ (np.abs(b) + db).T + np.abs(a) @ db.T])


class Product(NamedTuple):
    log10_p: float
    orders: tuple[int, int]
    scores: tuple[int, int]
    correlation: float

    def in_words(self, draws: int) -> str:
        first, second = (_WAYS[order] for order in self.orders)
        what = (
            f"their {first}s"
            if first == second
            else f"the first's {first} and the other's {second}"
        )
        return (
            f"on a normal scale {what} have correlation {self.correlation:.2g}, "
            f"where chance gives about +/-{1 / math.sqrt(draws):.1g}"
        )


def strongest(products: np.ndarray, draws: int, allowed: np.ndarray) -> Product:
    """`products` is as from `Terms.times`. `allowed` masks the pairs of scores to look at."""
    count = len(allowed)
    orders = products.shape[1] // count
    sums = unexplained(*products).reshape(orders, count, orders, count) * allowed[:, None]
    found = []
    for a, b in np.ndindex(orders, orders):
        i, j = divmod(int(np.abs(sums[a, :, b]).argmax()), count)
        total = float(sums[a, i, b, j])
        correlation = products[0, a * count + i, b * count + j] / draws
        found.append(Product(product_tail(total, draws, a, b), (a, b), (i, j), correlation))
    best = min(found)
    return best._replace(log10_p=pvalues.best_of(best.log10_p, orders**2 * int(allowed.sum())))


def product_tail(total: float, count: int, first: int, second: int) -> float:
    return chernoff(total, count, *_product_law(first, second)) if total**2 > 4 * count else 0.0


@functools.cache
def _product_law(first: int, second: int) -> tuple[np.ndarray, np.ndarray]:
    products = np.outer(_TERMS[first], _TERMS[second]).round(12).ravel()
    values, which = np.unique(products, return_inverse=True)
    return values, np.bincount(which, np.outer(SCORE_CHANCES, SCORE_CHANCES).ravel())
