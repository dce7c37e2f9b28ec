"""The multivariate normal and t, which may be singular.

The whitened coordinates of a normal draw are its scores. A t draw is a normal one over the root of
a chi-squared variate. Drawing that variate anew from its law given the draw, and multiplying by
it, gives an exactly normal vector.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rngbattery import UsageError
from rngbattery.plugin import SourceInfo
from rngbattery_builtin.laws.vectors.base import Gauge, VectorLaw, coordinate, numbers, symmetric
from rngbattery_builtin.laws.vectors.blur import Blur, Intervals
from rngbattery_builtin.laws.vectors.quantities import alike, independent, of_law
from rngbattery_builtin.laws.vectors.whitening import Whitening

_NEVER = 1e-20
_FARTHEST = 10  # Standard deviations: a normal variate lies beyond them less often than _NEVER.


class Elliptical(VectorLaw):
    df = math.inf

    def _set(self, centre: ArrayLike | None, matrix: ArrayLike | None) -> None:
        first, second = self.parameters[:2]
        if centre is None:
            centre = np.zeros(2 if matrix is None else len(symmetric(second, matrix)))
        self.centre = np.atleast_1d(numbers(first, centre, 1))
        self.matrix = symmetric(second, 1 if matrix is None else matrix, self.centre.size)
        self.shape, self.given = self.centre.shape, (self.centre, self.matrix)
        variances = np.diag(self.matrix)
        if not variances.any():
            raise UsageError(f"{second} is zero, so the draws are not random")
        scales = np.sqrt(np.where(variances > 0, variances, np.abs(variances).max()))
        values, vectors = np.linalg.eigh(self.matrix / np.outer(scales, scales))
        if variances.min() < 0 or values[0] < -1e-6 * values[-1]:
            raise UsageError(f"{second} must be positive semidefinite")
        self._factor = scales[:, None] * vectors * np.sqrt(np.maximum(values, 0))

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        offsets = rng.standard_normal((size, *self.shape)) @ self._factor.T
        if self.df < math.inf:
            with np.errstate(divide="ignore", over="ignore"):
                offsets /= np.sqrt(rng.chisquare(self.df, (size, 1)) / self.df)
        return self.centre + offsets

    def make_gauge(self, source: SourceInfo) -> "EllipticalGauge":
        return EllipticalGauge(self, source)


class MultivariateNormal(Elliptical):
    name = "multivariate_normal"
    description = "the multivariate normal law, which may be singular"
    example = "multivariate_normal:mean=[1,2,3],cov=[[2,1,0],[1,2,1],[0,1,2]]"
    parameters = ("mean", "cov")

    def __init__(self, mean: ArrayLike | None = None, cov: ArrayLike | None = None) -> None:
        self._set(mean, cov)


class MultivariateT(Elliptical):
    name = "multivariate_t"
    description = "the multivariate t law, which may be singular"
    example = "multivariate_t:loc=[1,2],shape=[[2,1],[1,2]],df=3"
    parameters = ("loc", "shape", "df")

    def __init__(
        self, loc: ArrayLike | None = None, shape: ArrayLike | None = None, df: float = 1
    ) -> None:
        self._set(loc, shape)
        self.df = df if df == math.inf else float(numbers("df", df, 0))
        if self.df <= 0:
            raise UsageError(f"df must be above 0, not {df!r}")
        self.given += (self.df,)


class EllipticalGauge(Gauge):
    def __init__(self, law: Elliptical, source: SourceInfo) -> None:
        from scipy import stats

        deviations = np.sqrt(np.diag(law.matrix))
        self.columns = columns = np.flatnonzero(deviations)
        resolved = (np.abs(law.centre) < 1e3 * deviations)[columns].all()
        super().__init__(Blur(source, law.centre.size, bool(resolved)))
        self._centre, self._df, self._is_normal = law.centre, law.df, law.df == math.inf
        self.whitening = Whitening(law.matrix, self.blur.arithmetic.epsilon)
        kept = self.whitening.kept
        marginal = stats.norm() if self._is_normal else stats.t(law.df)
        reach = min(self.blur.horizon, self.blur.type.largest / max(deviations.max(), 1)) / 4
        self._may_overflow = marginal.sf(reach) > _NEVER
        self.coordinates = of_law(
            "coordinates",
            lambda index: coordinate(columns[index]),
            marginal,
            alike(columns.size),
            law.centre[columns],
            deviations[columns],
            (-reach, reach),
        )
        self.scores = independent(lambda i: f"whitened {coordinate(kept[i])}", alike(kept.size))
        radius = stats.gamma(kept.size / 2, scale=2 / kept.size)
        radius = radius if self._is_normal else stats.f(kept.size, law.df)
        distance = "the squared Mahalanobis distance"
        self.summaries = [
            of_law("distance", distance, radius, units=kept.size, limits=(0, reach)),
            of_law(
                "sum",
                "the sum of the whitened coordinates",
                marginal,
                units=math.sqrt(kept.size),
                limits=(-reach, reach),
            ),
        ]

    def not_finite(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        faults = super().not_finite(rows)
        return {"hold NaN": faults["hold NaN"]} if self._may_overflow else faults

    def errors(self, values: np.ndarray) -> np.ndarray:
        return self.blur.errors(values, self.whitening.deviations[self.columns])

    def _whitened(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, Intervals]:
        """The offsets from the centre, their errors, and the whitened coordinates."""
        whitening, offsets = self.whitening, rows - self._centre
        values = offsets @ whitening.matrix.T
        sizes = 1.0 if self._is_normal else np.sqrt(1 + np.mean(values**2, axis=1, keepdims=True))
        errors = self.blur.errors(rows, sizes * whitening.deviations)
        moved = errors @ np.abs(whitening.matrix.T) + 2 * sizes * whitening.drift
        return offsets, errors, Intervals.around(values, moved)

    def impossible(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        whitening = self.whitening
        if not len(whitening.rest):
            return {}
        offsets, errors, whitened = self._whitened(rows)
        reach = _FARTHEST * whitening.rest_deviations
        if not self._is_normal:  # The most that the chi-squared variate may have stretched it.
            least = 2 * special.gammaincinv((self._df + whitening.kept.size) / 2, _NEVER)
            reach = reach * np.sqrt((self._df + whitened.squared_length().high) / least)
        excess = np.abs(offsets @ whitening.rest.T) - 4 * errors @ np.abs(whitening.rest.T)
        return {"lie outside the subspace of the singular law": (excess > reach).any(axis=1)}

    def measure(self, rows: np.ndarray, rng: np.random.Generator) -> list[Intervals]:
        _, _, whitened = self._whitened(rows)
        rank, squared = self.whitening.kept.size, whitened.squared_length()
        radius = Intervals(squared.low / rank, squared.high / rank)
        ones = np.full((rank, 1), rank**-0.5)
        total = Intervals(whitened.low @ ones, whitened.high @ ones)
        if self._is_normal:
            return [whitened, radius, total]
        variates = rng.chisquare(self._df + rank, (len(rows), 1))
        most, least = (np.sqrt(variates / (self._df + end)) for end in squared)
        low = np.minimum(whitened.low * least, whitened.low * most)
        high = np.maximum(whitened.high * least, whitened.high * most)
        known = np.where(np.isfinite(squared.high), 1, np.nan)
        return [Intervals(low * known, high * known), radius, total]

    def largest_chance(self) -> float:
        """The largest density of the whitened coordinates, times the cell that rounding leaves."""
        if not self._is_normal:
            return super().largest_chance()
        kept, deviations = self.whitening.kept, self.whitening.deviations
        steps = 2 * self.blur.errors(np.abs(self._centre) + 2 * deviations, deviations)[kept]
        chances = np.minimum(steps / self.whitening.pivots + self.blur.grain, 1)
        return min(float(chances.prod()), super().largest_chance())
