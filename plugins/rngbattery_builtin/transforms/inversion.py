"""Continuous laws by their inverse CDF."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import special

from rngbattery import UsageError
from rngbattery_builtin.transforms.base import (
    HasCdf,
    Inversion,
    Quantiles,
    positive_parameter,
    real_parameter,
    scipy_law,
)


class Uniform(Inversion):
    name = "uniform"
    description = "uniform from low to high"

    def __init__(self, low: float = 0, high: float = 1) -> None:
        self.low, self.high = real_parameter("low", low), real_parameter("high", high)
        self._span = positive_parameter("high - low", self.high - self.low)

    def invert(self, levels: np.ndarray) -> np.ndarray:
        return np.minimum(self.low + self._span * levels, self.high)

    def law(self) -> Any:
        return scipy_law("uniform", self.low, self._span)


class Exponential(Inversion):
    name = "exponential"
    description = "exponential, by inversion"

    def __init__(self, rate: float | None = None, scale: float | None = None) -> None:
        if rate is not None and scale is not None:
            raise UsageError("give the exponential a rate or a scale, not both")
        self.scale = 1.0 if scale is None else positive_parameter("scale", scale)
        if rate is not None:
            self.scale = 1 / positive_parameter("rate", rate)

    def invert(self, levels: np.ndarray) -> np.ndarray:
        return -self.scale * np.log1p(-levels)

    def law(self) -> Any:
        return scipy_law("expon", scale=self.scale)


class _LocationScale(Inversion):
    def __init__(self, loc: float = 0, scale: float = 1) -> None:
        self.loc, self.scale = real_parameter("loc", loc), positive_parameter("scale", scale)

    def law(self) -> Any:
        return scipy_law(self.name, self.loc, self.scale)


class Cauchy(_LocationScale):
    name = "cauchy"
    description = "Cauchy, by inversion"

    def invert(self, levels: np.ndarray) -> np.ndarray:
        return self.loc + self.scale * np.tan(np.pi * (levels - 0.5))


class Logistic(_LocationScale):
    name = "logistic"
    description = "logistic, by inversion"

    def invert(self, levels: np.ndarray) -> np.ndarray:
        return self.loc + self.scale * np.log(levels / (1 - levels))


class Weibull(Inversion):
    name = "weibull"
    description = "Weibull, by inversion"

    def __init__(self, shape: float = 2, scale: float = 1) -> None:
        self.shape = positive_parameter("shape", shape)
        self.scale = positive_parameter("scale", scale)

    def invert(self, levels: np.ndarray) -> np.ndarray:
        return self.scale * (-np.log1p(-levels)) ** (1 / self.shape)

    def law(self) -> Any:
        return scipy_law("weibull_min", self.shape, scale=self.scale)


class InverseCdf(Inversion):
    """`dist` is a scipy.stats law, its name followed by its parameters, or an inverse CDF that
    takes an array. With a function, `law` may declare what the draws follow.
    """

    name = "inverse_cdf"
    description = "any scipy.stats law by inversion, as in inverse_cdf:dist=poisson,mu=3"

    def __init__(
        self,
        dist: str | HasCdf | Callable[[np.ndarray], np.ndarray] = "norm",
        law: str | HasCdf | None = None,
        **parameters: float | Sequence[float],
    ) -> None:
        self._law: Any = law
        self._inverse: Callable[[np.ndarray], np.ndarray]
        self._whole = False
        if isinstance(dist, str) and dist == "norm" and not parameters:
            self._law, self._inverse = dist, special.ndtri
        elif callable(dist) and not hasattr(dist, "cdf") and not parameters:
            self._inverse = dist
        else:
            self._law = self.frozen_law(dist, **parameters)
            self._inverse = self._law.ppf
            if hasattr(self._law, "pmf") and not hasattr(getattr(self._law, "dist", None), "xk"):
                self._whole = float(self._law.support()[0]).is_integer()

    def invert(self, levels: np.ndarray) -> np.ndarray:
        draws = np.asarray(self._inverse(levels))
        if draws.shape != levels.shape:
            raise UsageError(
                f"the inverse CDF must return one value for each uniform: it was given "
                f"{levels.size:,} and returned the shape {draws.shape}"
            )
        fits = self._whole and (np.abs(draws) < 2.0**63).all()
        return draws.astype(np.int64) if fits else draws

    def law(self) -> Any:
        if self._law is None:
            raise UsageError("this sampler's law is unknown: give InverseCdf(function, law=...)")
        return self.frozen_law(self._law)

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        if self._inverse is special.ndtri:
            return super().quantiles(levels)
        return super(Inversion, self).quantiles(levels)
