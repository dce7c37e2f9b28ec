"""The independent parts of a measure: intervals, laws of one variable and elliptical laws."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from scipy import special

from rngbattery._basics.errors import PluginError, UsageError
from rngbattery._model.components.transform import Transform, Uniforms
from rngbattery._model.integral.arguments import InvertibleLaw


class Factor(ABC):
    """All arrays of points have one column for each pair in `support`."""

    support: list[tuple[float, float]]
    discrete = False
    transform: Transform | None = None

    @abstractmethod
    def points(self, cube: np.ndarray) -> np.ndarray:
        """The inverse of the distribution function."""

    @abstractmethod
    def log_pdf(self, points: np.ndarray) -> np.ndarray:
        """The density that `points` gives to uniform input."""

    def log_mass(self, points: np.ndarray) -> np.ndarray:
        """The density that an integral is taken against."""
        return self.log_pdf(points)

    def weights(self, cube: np.ndarray) -> np.ndarray | float:
        """Mass over density, at `points(cube)`."""
        return 1.0

    def draw(self, uniforms: Uniforms, size: int) -> np.ndarray:
        if self.transform is None:
            return self.points(uniforms(size * len(self.support)).reshape(size, -1))
        draws = np.asarray(self.transform.sample(uniforms, size), np.float64)
        if draws.size != size * len(self.support):
            raise PluginError(f"transform {self.transform.name} gave the wrong number of draws")
        return draws.reshape(size, -1)


class Interval(Factor):
    """Length on an interval. A half-line is reached by u / (1 - u), the line by a tangent."""

    def __init__(self, low: float, high: float) -> None:
        self.low, self.high, self.support = low, high, [(low, high)]
        self._infinite_ends = math.isinf(low) + math.isinf(high)

    def points(self, cube: np.ndarray) -> np.ndarray:
        if self._infinite_ends == 2:
            return np.tan(np.pi * (cube - 0.5))
        if self.high == math.inf:
            return self.low + cube / (1 - cube)
        if self.low == -math.inf:
            return self.high - cube / (1 - cube)
        return self.low + (self.high - self.low) * cube

    def weights(self, cube: np.ndarray) -> np.ndarray | float:
        if self._infinite_ends == 2:
            return np.pi * (1 + self.points(cube[:, 0]) ** 2)
        return (1 - cube[:, 0]) ** -2 if self._infinite_ends else self.high - self.low

    def log_mass(self, points: np.ndarray) -> np.ndarray:
        return np.where((self.low <= points[:, 0]) & (points[:, 0] <= self.high), 0.0, -np.inf)

    def log_pdf(self, points: np.ndarray) -> np.ndarray:
        if self._infinite_ends == 2:
            return -math.log(math.pi) - np.log1p(points[:, 0] ** 2)
        if not self._infinite_ends:
            return self.log_mass(points) - math.log(self.high - self.low)
        end = self.low if self.high == math.inf else self.high
        return self.log_mass(points) - 2 * np.log1p(np.abs(points[:, 0] - end))


class Univariate(Factor):
    """A SciPy law, or anything with `support`, `ppf` and `logpdf`."""

    def __init__(self, law: InvertibleLaw) -> None:
        low, high = map(float, law.support())
        self.support, self._inverse = [(low, high)], law.ppf
        self.discrete = getattr(law, "discrete", hasattr(law, "logpmf"))
        self._log_density = getattr(law, "logpmf" if self.discrete else "logpdf")

    def points(self, cube: np.ndarray) -> np.ndarray:
        return np.asarray(self._inverse(cube), np.float64)

    def log_pdf(self, points: np.ndarray) -> np.ndarray:
        return self._log_density(points[:, 0])


class Elliptical(Factor):
    """SciPy's multivariate normal or t law, each coordinate drawn given those before it."""

    def __init__(self, law: Any) -> None:  # SciPy does not export their classes.
        self._law, self._df = law, getattr(law, "df", math.inf)
        self._centre, shape = (law.loc, law.shape) if hasattr(law, "df") else (law.mean, law.cov)
        variances, axes = np.linalg.eigh(np.atleast_2d(shape))
        self._root = (axes * np.sqrt(np.maximum(variances, 0))).T
        self.support = [(-math.inf, math.inf)] * len(variances)

    def points(self, cube: np.ndarray) -> np.ndarray:
        if self._df == math.inf:
            return self._centre + special.ndtri(cube) @ self._root
        standard, squares = np.empty_like(cube), self._df
        for axis in range(cube.shape[1]):
            df = self._df + axis
            standard[:, axis] = special.stdtrit(df, cube[:, axis]) * np.sqrt(squares / df)
            squares = squares + standard[:, axis] ** 2
        return self._centre + standard @ self._root

    def log_pdf(self, points: np.ndarray) -> np.ndarray:
        return np.reshape(self._law.logpdf(points), len(points))


class DrawsOnly(Factor):
    """A transform whose law has no inverse here, such as Wishart's. A draw is laid out as a row."""

    def __init__(self, transform: Transform) -> None:
        self.transform = transform
        self._refusal = f"the transform {transform.name} serves only the methods plain and control"
        width = np.size(transform.sample(np.random.default_rng(0).random, 1))
        self.support = [(-math.inf, math.inf)] * width

    def points(self, cube: np.ndarray) -> np.ndarray:
        raise UsageError(self._refusal)

    def log_pdf(self, points: np.ndarray) -> np.ndarray:
        raise UsageError(self._refusal)
