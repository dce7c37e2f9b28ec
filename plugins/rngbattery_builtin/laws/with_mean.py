"""A claim about the mean alone."""

import math

import numpy as np
from numpy.typing import ArrayLike

from rngbattery import UsageError
from rngbattery.plugin import Law, Screened, SourceInfo
from rngbattery_builtin.laws.labels import spell_list
from rngbattery_builtin.numerics.float_types import declared_type

Bounds = tuple[ArrayLike | None, ArrayLike | None]


class WithMean(Law):
    """`mean`, `low` and `high` have an entry for each number of a draw."""

    name = "with_mean"
    description = "any law with this mean, of numbers or vectors, within bounds if they are known"
    example = "with_mean:mean=0.3,bounds=[0,1]"

    def __init__(self, mean: ArrayLike, bounds: Bounds | None = None) -> None:
        self._given = mean, bounds
        try:
            first, last = (None, None) if bounds is None else bounds
            parts = mean, -math.inf if first is None else first, math.inf if last is None else last
            arrays = np.broadcast_arrays(*(np.asarray(part, np.float64) for part in parts))
        except (TypeError, ValueError) as error:
            raise UsageError(
                "give the mean as a number or an array, and the bounds as a pair of those"
            ) from error
        self.shape = arrays[0].shape
        self.mean, self.low, self.high = (array.ravel() for array in arrays)
        inside = np.isfinite(self.mean) & (self.low <= self.mean) & (self.mean <= self.high)
        if not inside.size or not inside.all():
            raise UsageError("the mean must be finite, and lie within the bounds")

    def shaped(self, shape: tuple[int, ...]) -> Law:
        if self.shape or math.prod(shape) < 2:
            return self
        return WithMean(np.full(shape, self.mean[0]), self._given[1])

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        """On two values, which is the hardest case for a bound."""
        low = np.where(np.isfinite(self.low), self.low, self.mean - 1)
        high = np.where(np.isfinite(self.high), self.high, self.mean + 1)
        rises = rng.random((size, self.width)) * (high - low) < self.mean - low
        return np.where(rises, high, low).reshape(size, *self.shape)

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        rows = draws.reshape(len(draws), -1).astype(np.float64)
        finite = np.asarray(np.isfinite(rows).all(axis=1))
        slack = declared_type(source).epsilon * abs(rows) + (source.step or 0) / 2
        with np.errstate(invalid="ignore"):
            outside = ((rows + slack < self.low) | (rows - slack > self.high)).any(axis=1)
        faults = {
            "hold NaN or infinity" if self.shape else "are NaN or infinite": ~finite,
            "lie outside the bounds": outside & finite,
        }
        return Screened(np.clip(rows, self.low, self.high), faults)

    def __str__(self) -> str:
        mean, low, high = (
            f"{values[0]:g}" if (values == values[0]).all() else spell_list(values)
            for values in (self.mean, self.low, self.high)
        )
        return f"with_mean:mean={mean}" + f",bounds=[{low},{high}]" * (self._given[1] is not None)
