"""What the laws of vectors and matrices share.

A law reads three sorts of number off each draw. Coordinates and summaries have known laws, and
are what findings speak of. Scores are independent of each other and together say all there is
to say about the draw. Each comes as an interval that holds its value before any rounding.
"""

import functools
import math
import weakref
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from rngbattery import UsageError
from rngbattery.plugin import Law, Screened, SourceInfo, View
from rngbattery_builtin.laws.discrete import dependence_view
from rngbattery_builtin.laws.vectors.blur import Blur, Intervals
from rngbattery_builtin.laws.vectors.quantities import Quantities

_SPELLED = 9  # A parameter with more numbers is abridged.
_FINE = 1e-3  # Rounding that leaves no value likelier than this does not distort the cells.


class Gauge(ABC):
    """A law fitted to the rounding of one source. It takes draws as flat rows of float64."""

    coordinates: Quantities
    columns: np.ndarray  # Where in a row each of the coordinates is.
    summaries: Sequence[Quantities] = ()
    scores: Quantities
    dependence = "depend on each other"  # What a finding says of two scores.

    def __init__(self, blur: Blur) -> None:
        self.blur = blur

    def not_finite(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        return {"hold NaN": np.isnan(rows).any(axis=1), "hold infinity": np.isinf(rows).any(axis=1)}

    @abstractmethod
    def impossible(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        """As `Screened.faults`."""

    @abstractmethod
    def errors(self, values: np.ndarray) -> np.ndarray:
        """How far rounding may have moved each of the coordinates, in the user's units."""

    @abstractmethod
    def measure(self, rows: np.ndarray, rng: np.random.Generator) -> list[Intervals]:
        """The scores, and then each of the summaries. `rng` is independent of the draws."""

    def measure_coordinates(self, rows: np.ndarray) -> Intervals:
        values = np.clip(rows[:, self.columns], -self.blur.type.largest, self.blur.type.largest)
        origins, units = self.coordinates.origins, self.coordinates.units
        return Intervals.around((values - origins) / units, self.errors(values) / units)

    def point_chances(self) -> np.ndarray:
        """For each coordinate, a bound on how often a sound sampler gives any one value."""
        of = self.coordinates
        edges, chances = of.edges[of.kinds].T, of.chances[of.kinds].T
        steps = 4 * self.errors(of.origins + of.units * edges) / of.units
        with np.errstate(all="ignore"):
            shares = np.fmin(np.maximum(steps[1:], steps[:-1]) / np.diff(edges, axis=0), 1)
        likeliest = np.maximum((chances[1:-1] * shares).max(axis=0), chances[[0, -1]].max(axis=0))
        return np.minimum(2 * likeliest + self.blur.grain, 1)

    def largest_chance(self) -> float:
        return float(self.point_chances().min())


_GAUGES: "weakref.WeakKeyDictionary[SourceInfo, Gauge]" = weakref.WeakKeyDictionary()


class VectorLaw(Law):
    noun = "vector"
    # The attributes of SciPy's frozen law that are the keywords of this one.
    parameters: ClassVar[tuple[str, ...]]
    given: tuple[ArrayLike, ...]  # Their values.

    @classmethod
    def adopt(cls, given: object) -> Law | None:
        if f"{cls.name}_frozen" not in (kind.__name__ for kind in type(given).__mro__):
            return None
        return cls(**{name: getattr(given, name) for name in cls.parameters})

    @abstractmethod
    def make_gauge(self, source: SourceInfo) -> Gauge: ...

    def gauge(self, source: SourceInfo) -> Gauge:
        if source not in _GAUGES:
            _GAUGES[source] = self.make_gauge(source)
        return _GAUGES[source]

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        rows, gauge = self.flat(draws), self.gauge(source)
        with np.errstate(all="ignore"):
            faults = gauge.impossible(rows)
        if np.isfinite(rows).all():
            return Screened(rows, faults)
        finite = np.isfinite(rows).all(axis=1)
        faults = {reason: mask & finite for reason, mask in faults.items()}
        return Screened(rows, gauge.not_finite(rows) | faults)

    @property
    def width(self) -> int:
        """Its scores count too, and for a matrix its factors."""
        return (1 + len(self.shape)) * math.prod(self.shape)

    def flat(self, draws: np.ndarray) -> np.ndarray:
        return draws.reshape(len(draws), math.prod(self.shape)).astype(np.float64, copy=False)

    def views(self, source: SourceInfo) -> list[View]:
        """One coordinate stands for the draw in the tests of dependence between draws."""
        gauge = self.gauge(source)
        of, chances = gauge.coordinates, gauge.point_chances()
        index = int(np.argmax(chances <= max(2 * chances.min(), _FINE)))
        origin, unit = of.in_user_units(index)
        edges = origin + unit * of.edges[of.kinds[index]]
        cell = functools.partial(_cells, edges, int(gauge.columns[index]))
        skip = [] if of.whole or chances[index] < _FINE else ["dist_cycles"]  # It trusts the law.
        return dependence_view("", of.name(index), of.chances[of.kinds[index]], cell, skip=skip)

    def largest_chance(self, source: SourceInfo) -> float:
        return self.gauge(source).largest_chance()

    def __str__(self) -> str:
        pairs = zip(self.parameters, self.given, strict=True)
        return f"{self.name}:{','.join(f'{name}={_spell(value)}' for name, value in pairs)}"


def _cells(edges: np.ndarray, column: int, rows: np.ndarray) -> np.ndarray:
    return np.searchsorted(edges, rows[:, column])


def _spell(value: ArrayLike) -> str:
    array = np.asarray(value)
    if array.size > _SPELLED:
        return f"[{' by '.join(f'{side:,}' for side in array.shape)} numbers]"
    return f"[{','.join(map(_spell, array))}]" if array.ndim else f"{array.item():.12g}"


def numbers(name: str, value: ArrayLike, dimensions: int) -> np.ndarray:
    """A parameter as finite floats, with no more than so many dimensions."""
    what = ("a number", "a list of numbers", "a matrix of numbers")[dimensions]
    try:
        array = np.array(value, np.float64)
    except (TypeError, ValueError, OverflowError):
        raise UsageError(f"{name} must be {what}, not {value!r}") from None
    if array.ndim > dimensions or not array.size:
        raise UsageError(f"{name} must be {what}, not of the shape {array.shape}")
    if not np.isfinite(array).all():
        raise UsageError(f"{name} must be finite")
    return array


def symmetric(name: str, value: ArrayLike, side: int | None = None) -> np.ndarray:
    """As SciPy reads it: a number or a list stands for a diagonal matrix."""
    matrix = numbers(name, value, 2)
    if matrix.ndim < 2:
        matrix = np.diag(matrix) if matrix.ndim else matrix * np.eye(side or 1)
    side = side or len(matrix)
    if matrix.shape != (side, side):
        raise UsageError(f"{name} must be {side} by {side}, not of the shape {matrix.shape}")
    roots = np.sqrt(np.abs(np.diag(matrix)))
    if (np.abs(matrix - matrix.T) > 1e-6 * np.outer(roots, roots)).any():
        raise UsageError(f"{name} must be symmetric")
    return matrix / 2 + matrix.T / 2


def coordinate(index: int) -> str:
    return f"coordinate {index}"


def entry(side: int, index: int) -> str:
    return f"entry [{index // side}, {index % side}]"
