"""The laws of the named problems. SciPy's would cost every run the import of scipy.stats."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special


@dataclass(frozen=True)
class Normal:
    loc: float = 0.0
    scale: float = 1.0

    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def ppf(self, u: np.ndarray) -> np.ndarray:
        return self.loc + self.scale * special.ndtri(u)

    def logpdf(self, x: np.ndarray) -> np.ndarray:
        return -(((x - self.loc) / self.scale) ** 2) / 2 - math.log(self.scale * math.tau**0.5)


@dataclass(frozen=True)
class Exponential:
    """A density in proportion to exp(-rate x) from `low` to `high`."""

    rate: float
    low: float
    high: float

    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def ppf(self, u: np.ndarray) -> np.ndarray:
        return np.minimum(self.low - np.log1p(-u * self._mass()) / self.rate, self.high)

    def logpdf(self, x: np.ndarray) -> np.ndarray:
        inside = math.log(self.rate / self._mass()) - self.rate * (x - self.low)
        return np.where((self.low <= x) & (x <= self.high), inside, -np.inf)

    def _mass(self) -> float:
        return -math.expm1(-self.rate * (self.high - self.low))
