"""The Dirichlet law, down to concentrations so small that most coordinates underflow.

Times an independent gamma variate of the total concentration, the coordinates are independent
gamma variates, and their logs are the scores. A coordinate too small for rounding to resolve is
first drawn anew from its law below that limit, which is a power law.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rngbattery import UsageError
from rngbattery.plugin import SourceInfo
from rngbattery_builtin.laws.vectors.base import Gauge, VectorLaw, coordinate, numbers
from rngbattery_builtin.laws.vectors.blur import Blur, Intervals
from rngbattery_builtin.laws.vectors.quantities import (
    independent,
    log_gamma_edges,
    log_gammas,
    of_law,
)

_FLAT = 1e-4  # Below the limit, the density is a power law to within this share.


class Dirichlet(VectorLaw):
    name = "dirichlet"
    description = "the Dirichlet law on vectors that add up to 1"
    example = "dirichlet:alpha=[0.01,1,5]"
    parameters = ("alpha",)

    def __init__(self, alpha: ArrayLike) -> None:
        self.alpha = numbers("alpha", alpha, 1)
        if self.alpha.size < 2 or self.alpha.min() <= 0:
            raise UsageError("alpha must be two or more numbers above 0")
        self.shape, self.given = self.alpha.shape, (self.alpha,)

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        return special.softmax(log_gammas(rng, self.alpha, (size, *self.shape)), axis=1)

    def make_gauge(self, source: SourceInfo) -> Gauge:
        return _DirichletGauge(self.alpha, Blur(source, self.alpha.size))


class _DirichletGauge(Gauge):
    dependence = "depend on each other in a way that the sum of 1 does not explain"

    def __init__(self, alpha: np.ndarray, blur: Blur) -> None:
        from scipy import stats

        super().__init__(blur)
        self._alpha, self._total = alpha, float(alpha.sum())
        self.columns = np.arange(alpha.size)
        distinct, kinds = np.unique(alpha, return_inverse=True)
        rest = np.maximum(self._total - distinct, alpha.min())
        at_zero, at_one = self.errors(np.arange(2.0))
        limits = min(8 * at_zero, 0.25), max(1 - 8 * at_one, 0.75)
        marginal = stats.beta(distinct[:, None], rest[:, None])
        self.coordinates = of_law("coordinates", coordinate, marginal, kinds, limits=limits)
        self.scores = independent(coordinate, kinds, log_gamma_edges(distinct))
        self._limit = min(1e5 * at_zero, _FLAT / max(self._total, alpha.size))

    def errors(self, values: np.ndarray) -> np.ndarray:
        return self.blur.errors(values, 1.0)  # A coordinate may be 1 less all the others.

    def impossible(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        size = self._alpha.size
        allowed = self.blur.tolerance + 4 * size * float(self.errors(np.array(1 / size)))
        return {
            "have a negative coordinate": (rows < -4 * self.errors(np.zeros(1))).any(axis=1),
            f"do not add up to 1 to within {allowed:.1g}": np.abs(rows @ np.ones(size) - 1)
            > allowed,
        }

    def measure(self, rows: np.ndarray, rng: np.random.Generator) -> list[Intervals]:
        low, high = Intervals.around(rows, self.errors(rows))
        unresolved = np.nonzero(high < self._limit)
        low, high = np.where(low < self._limit, 0, low), np.maximum(high, self._limit)
        logs = np.log([low, high])
        depths = rng.standard_exponential(unresolved[0].size) / self._alpha[unresolved[1]]
        logs[:, unresolved[0], unresolved[1]] = np.log(self._limit) - depths
        return [Intervals(*(logs + log_gammas(rng, self._total, (len(rows), 1))))]
