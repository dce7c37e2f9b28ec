"""How far rounding may have moved the entries of a sound draw, and intervals that allow for it."""

import math
from typing import NamedTuple

import numpy as np

from rngbattery.plugin import SourceInfo
from rngbattery_builtin.numerics.float_types import FLOAT32, FLOAT64, declared_type, is_short_text


class Intervals(NamedTuple):
    """Where the exact values lie, with a row for each draw. NaN stands for anywhere."""

    low: np.ndarray
    high: np.ndarray

    @classmethod
    def around(cls, values: np.ndarray, errors: np.ndarray | float) -> "Intervals":
        return cls(values - errors, values + errors)

    def squared_length(self) -> "Intervals":
        """Of each row, as one column."""
        nearest = np.maximum(np.maximum(self.low, -self.high), 0)
        farthest = np.maximum(-self.low, self.high)
        return Intervals(*(np.einsum("ij,ij->i", x, x)[:, None] for x in (nearest, farthest)))


class Blur:
    """`terms` is how many numbers a sampler adds up to make one entry."""

    def __init__(self, source: SourceInfo, terms: int, fits_float32: bool = True) -> None:
        self.type = declared_type(source)
        single = self.type != FLOAT64 or (is_short_text(source) and fits_float32)
        self.arithmetic = FLOAT32 if single else FLOAT64
        self._relative = 2 * self.arithmetic.epsilon + self.type.is_half * self.type.epsilon
        self._of_sum = 2 * math.sqrt(terms) * self.arithmetic.epsilon
        self._absolute = max(self.arithmetic.tiny, self.type.tiny * self.type.epsilon)
        if source.rounded_to:
            self._absolute += source.rounded_to / 2
        elif source.digits is not None:
            self._relative += 10.0 ** (1 - source.digits) / 2
        # A sound method loses up to half its digits on a rare, nearly singular input.
        self.tolerance = 4 * math.sqrt(self.arithmetic.epsilon)
        # A square on the way to a larger value overflows.
        self.horizon = min(self.type.largest, math.sqrt(self.arithmetic.largest))
        # Sound samplers spend a few bits of each uniform on other things.
        self.grain = max(2 * self.arithmetic.epsilon, 2.0**-44)

    def errors(self, values: np.ndarray | float, sizes: np.ndarray | float) -> np.ndarray:
        """Bounds for entries that are sums of terms of about these `sizes`."""
        return self._relative * np.abs(values) + (self._of_sum * sizes + self._absolute)
