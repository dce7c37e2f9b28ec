"""The Wishart law and its inverse.

A whitened Wishart matrix is T T', where the triangle T has independent entries: standard normal
below the diagonal, and chi on it (Bartlett). Those are the scores. The inverse of a whitened
inverse Wishart matrix is T' T, with the degrees of freedom in the opposite order.

Rounding that moves entry [i, j] by at most s[i] s[j] moves the Cholesky factor C by at most
|C| tril(v v') to first order, where v = |C^-1| s. Twice that is allowed while v is small.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rngbattery import UsageError
from rngbattery.plugin import SourceInfo
from rngbattery_builtin.laws.vectors.base import Gauge, VectorLaw, entry, numbers, symmetric
from rngbattery_builtin.laws.vectors.blur import Blur, Intervals
from rngbattery_builtin.laws.vectors.quantities import (
    NORMAL_EDGES,
    alike,
    independent,
    log_gamma_edges,
    of_law,
)

_FIRST_ORDER = 0.25  # The most that the squares of v may add up to.


def bartlett_factors(rng: np.random.Generator, df: float, side: int, size: int) -> np.ndarray:
    factors, diagonal = np.zeros((size, side, side)), np.arange(side)
    factors[:, *np.tril_indices(side, -1)] = rng.standard_normal((size, side * (side - 1) // 2))
    factors[:, diagonal, diagonal] = np.sqrt(rng.chisquare(df - diagonal, (size, side)))
    return factors


class Wishart(VectorLaw):
    name = "wishart"
    description = "the Wishart law on positive definite matrices"
    example = "wishart:df=4,scale=[[2,1],[1,2]]"
    parameters = ("df", "scale")
    noun = "draw"
    inverse = False

    def __init__(self, df: float = 3, scale: ArrayLike = ((1, 0), (0, 1))) -> None:
        self.df, self.scale = float(numbers("df", df, 0)), symmetric("scale", scale)
        self.shape, self.given = self.scale.shape, (self.df, self.scale)
        if self.df <= len(self.scale) - 1:
            raise UsageError(f"df must be above {len(self.scale) - 1}, not {df!r}")
        try:
            self.factor = np.linalg.cholesky(self.scale)
        except np.linalg.LinAlgError:
            raise UsageError("scale must be positive definite") from None

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        factors = bartlett_factors(rng, self.df, len(self.scale), size)
        if self.inverse:  # An upper triangle is inverted without pivoting, however ill-conditioned.
            factors = np.linalg.inv(factors.transpose(0, 2, 1))
        roots = self.factor @ factors
        return roots @ roots.transpose(0, 2, 1)

    def make_gauge(self, source: SourceInfo) -> Gauge:
        return _WishartGauge(self, Blur(source, len(self.scale) + min(round(self.df), 10**4)))


class InverseWishart(Wishart):
    name = "invwishart"
    description = "the inverse Wishart law on positive definite matrices"
    example = "invwishart:df=4,scale=[[2,1],[1,2]]"
    inverse = True


class _Eliminated(NamedTuple):
    """Matrices as L D L' with a unit triangle L, and the draws along the last axis."""

    lower: np.ndarray
    inverse: np.ndarray  # Of L.
    pivots: np.ndarray  # D.
    errors: np.ndarray  # Of the pivots.
    floored: np.ndarray  # The pivots, or their errors where those are larger.
    trusted: np.ndarray  # Whether the first order holds before each pivot, and after the last.


class _WishartGauge(Gauge):
    def __init__(self, law: Wishart, blur: Blur) -> None:
        from scipy import stats

        super().__init__(blur)
        self._side = side = len(law.scale)
        self._factor, self._inverse = law.factor, law.inverse
        self._whitener = np.linalg.inv(law.factor.T).T
        self.columns = columns = np.arange(side) * (side + 1)
        marginal, freedom = stats.chi2(law.df), law.df - np.arange(side)
        if law.inverse:
            marginal, freedom = stats.invgamma(freedom[-1] / 2, scale=0.5), freedom[::-1]
        self.coordinates = of_law(
            "diagonal entries",
            lambda index: entry(side, columns[index]),
            marginal,
            alike(side),
            units=np.diag(law.scale),
        )
        self._below = np.tril_indices(side, -1)
        places = np.append(columns, np.ravel_multi_index(self._below, law.shape))
        self.scores = independent(
            lambda index: f"{entry(side, places[index])} of the whitened Cholesky factor",
            np.minimum(np.arange(places.size), side),
            np.vstack([log_gamma_edges(freedom / 2) + np.log(2), NORMAL_EDGES]),
        )
        trace = f"the trace of the whitened {'inverse' if law.inverse else 'matrix'}"
        self.summaries = [of_law("trace", trace, stats.chi2(law.df * side))]

    def errors(self, values: np.ndarray) -> np.ndarray:
        return self.blur.errors(values, np.abs(values))

    def impossible(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        matrices, diagonals = rows.reshape(-1, self._side, self._side), rows[:, self.columns]
        roots = np.sqrt(4 * self.errors(diagonals) + self.blur.tolerance * np.abs(diagonals))
        i, j = self._below
        uneven = (np.abs(matrices[:, i, j] - matrices[:, j, i]) > roots[:, i] * roots[:, j]).any(1)
        try:
            np.linalg.cholesky(matrices)
        except np.linalg.LinAlgError:
            parts = self._eliminate(rows)
            negative = (parts.trusted[:-1] & (parts.pivots < -16 * parts.errors)).any(axis=0)
            return {"are not symmetric": uneven, "are not positive definite": negative & ~uneven}
        return {"are not symmetric": uneven}

    def _eliminate(self, rows: np.ndarray) -> _Eliminated:
        side = self._side
        work = rows.T.reshape(side, side, -1)
        work = np.ascontiguousarray(work + work.transpose(1, 0, 2)) / 2
        roots = np.sqrt(self.errors(rows[:, self.columns].T))
        lower, inverse = np.zeros((2, *work.shape))
        pivots, errors = np.empty((2, *roots.shape))
        for j in range(side):
            inverse[j, j] = lower[j, j] = 1
            pivots[j] = work[j, j]
            errors[j] = np.einsum("kn,kn->n", np.abs(inverse[j]), roots) ** 2
            lower[j + 1 :, j] = work[j + 1 :, j] / np.maximum(pivots[j], errors[j])
            multipliers = lower[j + 1 :, j, None]
            work[j + 1 :, j + 1 :] -= multipliers * work[j, j + 1 :]
            inverse[j + 1 :, : j + 1] -= multipliers * inverse[j, : j + 1]
        floored = np.maximum(pivots, errors)
        spent = np.insert(np.cumsum(errors / floored, axis=0), 0, 0, axis=0)
        return _Eliminated(lower, inverse, pivots, errors, floored, spent < _FIRST_ORDER)

    def measure(self, rows: np.ndarray, rng: np.random.Generator) -> list[Intervals]:
        parts, (i, j) = self._eliminate(rows), self._below
        roots, v = np.sqrt(parts.floored), np.sqrt(parts.errors / parts.floored)
        known = np.where(parts.trusted, 1, np.nan)
        ends = Intervals.around(parts.pivots, 2 * parts.errors * known[:-1])
        squares = np.maximum(ends, 0) / np.diag(self._factor)[:, None] ** 2
        if self._inverse:
            squares = 1 / squares[::-1]
            triangle = self._factor.T @ parts.inverse / roots[:, None]
            moved = np.cumsum(v[:, None] * np.abs(triangle), axis=0) * (v * known[1:])[:, None]
        else:
            triangle = np.tensordot(self._whitener, parts.lower * roots, 1)
            moved = np.cumsum((np.abs(triangle) * v)[:, ::-1], axis=1)[:, ::-1] * (v * known[1:])
        normals = Intervals.around(triangle[i, j].T, 2 * moved[i, j].T)
        scores = (np.hstack([np.log(a.T), b]) for a, b in zip(squares, normals, strict=True))
        trace = squares.sum(axis=1)[:, :, None] + normals.squared_length()
        return [Intervals(*scores), Intervals(*trace)]
