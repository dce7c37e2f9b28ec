"""An integral as an estimator sees it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from rngbattery._basics.errors import BatteryError, InputError, UsageError, describe_exception
from rngbattery._model.components.transform import Uniforms
from rngbattery._model.integral.arguments import Function
from rngbattery._model.integral.measure import Measure, proposal_measure

if TYPE_CHECKING:
    from rngbattery._model.catalogue import Catalogue

_BATCH_VALUES = 2**16  # Small enough for the integrand's temporaries to stay in the cache.


class Integral:
    """The integral of `f` against `measure`, and the `uniforms` to estimate it with."""

    def __init__(
        self, f: Function, measure: Measure, uniforms: Uniforms, registry: Catalogue
    ) -> None:
        if not callable(f):
            raise UsageError(f"the integrand must be a function of an (n, d) array, not {f!r}")
        self.f, self.measure, self.uniforms, self.registry = f, measure, uniforms, registry
        self.dimension = measure.dimension
        # Once it has freed a block this large, glibc stops handing each batch's memory back to
        # the system and faulting it in again, which can double the time. It is never touched.
        np.empty(8 * _BATCH_VALUES)

    def batches(self, count: int) -> Iterator[int]:
        """Sizes that add up to `count` points and keep memory bounded."""
        size = max(_BATCH_VALUES >> (self.dimension - 1).bit_length(), 64)
        return (min(size, count - done) for done in range(0, count, size))

    def cube(self, size: int) -> np.ndarray:
        """`size` random points of the unit cube."""
        return self.uniforms(size * self.dimension).reshape(size, self.dimension)

    def on_cube(self, cube: np.ndarray) -> np.ndarray:
        """Values whose mean over the unit cube is the integral."""
        return self._weighted(*self.measure.from_cube(cube))

    def sample(self, size: int) -> np.ndarray:
        """`size` independent values whose expectation is the integral."""
        return self._weighted(*self.measure.draw(self.uniforms, size))

    def at(self, points: np.ndarray) -> np.ndarray:
        """The integrand's own values, checked to be finite."""
        return self.call(self.f, points, "the integrand")

    def proposal(self, laws: object) -> Measure:
        """A user's law, or list of laws, as a measure to draw from in place of `measure`."""
        return proposal_measure(laws, self.measure, self.registry)

    def probe(
        self, function: Function, points: np.ndarray, role: str, *, log: bool = False
    ) -> np.ndarray:
        """Like `call`, for points that only check a proposal.

        On an infinite range they lie farther out than any draw, where a sound formula may
        overflow to inf * 0. Such a point counts for nothing.
        """
        if np.isfinite([self.measure.lower, self.measure.upper]).all():
            return self.call(function, points, role, log=log)
        values = _answer(function, points, role)
        return np.where(np.isfinite(values), values, -np.inf if log else 0.0)

    @staticmethod
    def call(function: Function, points: np.ndarray, role: str, *, log: bool = False) -> np.ndarray:
        """One finite float for each point, or an error about `role`. A `log` may be -inf."""
        values = _answer(function, points, role)
        allowed = values < np.inf if log else np.isfinite(values)
        if not allowed.all():
            row = int(allowed.argmin())
            where = np.array2string(np.asarray(points[row]), threshold=8, max_line_width=200)
            raise InputError(f"{role} is not finite: it gave {values[row]} at x = {where}")
        return values

    def _weighted(self, points: np.ndarray, weights: np.ndarray | float) -> np.ndarray:
        values = self.at(points)
        return values if isinstance(weights, float) and weights == 1 else values * weights


def _answer(function: Function, points: np.ndarray, role: str) -> np.ndarray:
    if not len(points):
        return np.empty(0)
    try:
        with np.errstate(all="ignore"):  # The caller checks what comes of an overflow.
            answer = function(points)
    except BatteryError:
        raise
    except Exception as error:
        raise InputError(
            f"{role} raised {describe_exception(error)} (it is given many points at once, "
            f"as an array of shape {np.shape(points)})"
        ) from error
    return _one_for_each(answer, len(points), role)


def _one_for_each(answer: ArrayLike, count: int, role: str) -> np.ndarray:
    try:
        if np.iscomplexobj(answer):
            raise InputError(f"{role} is complex: take its real and imaginary parts one at a time")
        values = np.asanyarray(answer, np.float64)
    except BatteryError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"{role} must return numbers: {error}") from error
    if values.shape not in ((count,), (count, 1)) and not values.size == count == 1:
        raise InputError(
            f"{role} must return one number for each row of its (n, d) array: for {count} rows it "
            f"gave the shape {values.shape}. Coordinate j is x[:, j]"
        )
    if type(values) is not np.ndarray:
        values = np.asarray(np.ma.filled(values, np.nan))
    return values.reshape(count)
