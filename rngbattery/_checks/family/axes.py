"""The parameters of a family. A point has one coordinate on each axis."""

import bisect
import itertools
import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._checks.family import landmarks
from rngbattery._sources.objects.functions import guarded

Coordinate = Any  # A number itself, or the index of a choice or of a made value.
Point = tuple[Coordinate, ...]
Parameter = tuple[float, float] | range | Sequence[Any] | Callable[[np.random.Generator], Any]

_LONGEST, _ALL_TRIED = 48, 200
_RESOLUTION = 40  # A border is found to one part in so many.


class Axis(ABC):
    ordered = False
    name: str
    ranks: list[list[Coordinate]]  # Those that matter most come first.
    home: Coordinate = 0  # The most ordinary.

    def value(self, at: Coordinate) -> Any:
        return at

    def position(self, at: Coordinate) -> float:
        """On a scale where the interesting values lie evenly."""
        return float(at)

    def remoteness(self, at: Coordinate) -> float:
        return float(at != self.home)

    def spell(self, at: Coordinate) -> str:
        text = " ".join(repr(self.value(at)).split())
        return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}..."

    def code(self, at: Coordinate) -> str:
        """Python for the value."""
        return repr(at)

    def labels(self) -> list[str]:
        """For the positions 0, 1, 2..."""
        return []

    def coordinates(self, rng: np.random.Generator) -> Iterator[Coordinate]:
        """The most telling first. Some may come twice."""
        for rank in self.ranks:
            yield from (rank[index] for index in rng.permutation(len(rank)))

    @abstractmethod
    def covered(self, judged: Sequence[Coordinate]) -> str: ...


class Choices(Axis):
    def __init__(self, name: str, choices: Sequence[Any]) -> None:
        self.name, self._choices, self.ranks = name, choices, [list(range(len(choices)))]

    def value(self, at: int) -> Any:
        return self._choices[at]

    def code(self, at: int) -> str:
        plain = type(self.value(at)) in (bool, int, str, type(None)) or _is_finite(self.value(at))
        return repr(self.value(at)) if plain else f"params[{self.name!r}][{at}]"

    def labels(self) -> list[str]:
        return [self.spell(at) for at in self.ranks[0]]

    def covered(self, judged: Sequence[int]) -> str:
        return f"{len(set(judged))} of the {len(self._choices)} choices of {self.name}"


class Made(Axis):
    """The values that a function makes, the smallest first."""

    def __init__(self, name: str, make: Callable[..., Any], seeds: Sequence[int]) -> None:
        self.name, self._make = name, guarded(make, f"the function for {name}")
        self._seeds = sorted(seeds, key=lambda seed: _size(self._make(np.random.default_rng(seed))))
        self.ranks = [[0], list(range(1, len(seeds)))]

    def value(self, at: int) -> Any:
        """Made anew each time, since a sampler may change it."""
        return self._make(np.random.default_rng(self._seeds[at]))

    def remoteness(self, at: int) -> float:
        return 10 * at / len(self._seeds)

    def code(self, at: int) -> str:
        return f"params[{self.name!r}](numpy.random.default_rng({self._seeds[at]}))"

    def covered(self, judged: Sequence[int]) -> str:
        return f"{len(set(judged))} values of {self.name}"


class Numbers(Axis):
    ordered = True

    def __init__(self, name: str, ranks: list[list[Any]], ordinary: Sequence[float]) -> None:
        self.name, self.ranks = name, ranks
        self._marks = marks = sorted({x for rank in ranks for x in rank})
        # Neither at an end, nor among the landmarks that crowd beside one.
        low, high = marks[0], marks[-1]
        inner = [
            x
            for x in marks
            if all(abs(x - end) * 20 > min(high - low, abs(end)) for end in (low, high))
        ]
        nearest = min(inner or marks, key=lambda x: (abs(x - ordinary[0]), abs(x)))
        self.home = next((marks[marks.index(x)] for x in ordinary if x in inner), nearest)
        self._anchors = {0, 1, marks[0], marks[-1]}

    def position(self, at: Coordinate) -> float:
        index = min(bisect.bisect(self._marks, at), len(self._marks) - 1)
        low, high = self._marks[max(index - 1, 0)], self._marks[index]
        return index - 1 + (at - low) / (high - low) if low < high else 0.0

    def remoteness(self, at: Coordinate) -> float:
        return abs(self.position(at) - self.position(self.home))

    def spell(self, at: Coordinate) -> str:
        if isinstance(at, float):
            short = f"{at:g}"
            return short if float(short) == at else repr(at)
        power = round(math.log2(abs(at) + 1))
        if power > 20 and abs(offset := at - 2**power) < 2:
            return f"2**{power}" + f" {'+' if offset > 0 else '-'} 1" * bool(offset)
        digits = str(at).rstrip("0")
        return f"{at:g}" if 10**6 <= abs(at) < 10**300 and len(digits) < 5 else str(at)

    def labels(self) -> list[str]:
        texts = [self.spell(mark) for mark in self._marks]
        return [
            text if len(text) < 10 or text.startswith(("0.99", "1.00")) else f"{Decimal(mark):.2g}"
            for text, mark in zip(texts, self._marks, strict=True)
        ]

    def covered(self, judged: Sequence[Coordinate]) -> str:
        return f"{self.name} from {self.spell(min(judged))} to {self.spell(max(judged))}"

    def coordinates(self, rng: np.random.Generator) -> Iterator[Coordinate]:
        """Between the landmarks too, since a bug may spare round numbers."""
        marked, count = super().coordinates(rng), len(self._marks)
        yield from itertools.islice(marked, len(self.ranks[0]) + len(self.ranks[1]))
        while count > 1:
            yield from itertools.islice(marked, 2)
            index = int(rng.integers(count - 1))
            low, high = self._marks[index : index + 2]
            if rng.random() < 0.3 and self._marks[-1] < 1e300 > -self._marks[0]:
                low, high = self._marks[0], self._marks[-1]
            yield self._inside(low, high, rng.uniform(0.02, 0.98), 0.02)

    def between(self, one: Coordinate, other: Coordinate) -> Coordinate | None:
        """A round number about halfway, or None if the two are as good as equal."""
        low, high = sorted([one, other])
        anchor = min(self._anchors, key=lambda x: min(abs(x - low), abs(x - high)))
        near, far = sorted([abs(low - anchor), abs(high - anchor)])
        if (high - low) * _RESOLUTION < near and not (isinstance(low, int) and high < 1000):
            return None
        part = 0.5
        if 0 < 4 * near < far and not low < anchor < high:
            root = math.exp((math.log(near) - math.log(far)) / 2)
            part = root / (1 + root) if anchor <= low else 1 / (1 + root)
        middle = self._inside(low, high, part, min(part, 1 - part) / 2)
        return middle if low < middle < high else None

    def _inside(self, low: Coordinate, high: Coordinate, part: float, leeway: float) -> Coordinate:
        target, error = low + (high - low) * part, (high - low) * leeway
        rounded = (float(f"{target:.{digits}g}") for digits in range(1, 18))
        return next(x for x in rounded if abs(x - target) <= error)


class Integers(Numbers):
    def __init__(self, name: str, values: range) -> None:
        self._values = values if values.step > 0 else values[::-1]
        ranks = landmarks.of_integers(self._values[0], self._values[-1])
        if not self._values[_ALL_TRIED:]:
            ranks[-1] += self._values
        super().__init__(name, [[*map(self._snapped, rank)] for rank in ranks], [10, 3, 2])

    def _snapped(self, number: int) -> int:
        return number - (number - self._values.start) % self._values.step

    def _inside(self, low: int, high: int, part: float, leeway: float) -> int:
        target = low + int((high - low) * Fraction(part))
        error = int((high - low) * Fraction(leeway))
        # A middle is made round. A value picked at random keeps its low digits.
        units = [10**power for power in range(len(str(error)), -1, -1)] if leeway > 0.02 else [1]
        rounded = ((target + unit // 2) // unit * unit for unit in units)
        return self._snapped(next(x for x in rounded if abs(x - target) <= error))


def axes_of(params: Mapping[str, Parameter], rng: np.random.Generator, most: int) -> list[Axis]:
    """`most` is how many values a function is asked to make."""
    if not isinstance(params, Mapping) or not params or not all(isinstance(k, str) for k in params):
        raise UsageError("params must be a dict from each parameter's name to its values")
    return [_axis(name, given, rng, most) for name, given in params.items()]


def _axis(name: str, given: Any, rng: np.random.Generator, most: int) -> Axis:
    if isinstance(given, range) and given:
        return Integers(name, given)
    if (
        isinstance(given, tuple)
        and len(given) == 2
        and all(map(_is_real, given))
        and given[0] < given[1]
    ):
        low, high = (float(min(max(end, -1e309), 1e309)) for end in given)
        return Numbers(name, landmarks.of_reals(low, high), [1, 0.5, 0, -1, -0.5])
    if isinstance(given, np.ndarray) and given.ndim:
        given = given.tolist() if given.ndim == 1 else list(given)
    if isinstance(given, list) and given:
        return Choices(name, given)
    if callable(given):
        return Made(name, given, rng.choice(10**6, most, replace=False).tolist())
    raise UsageError(
        f"{name} must be a pair of bounds (low, high), a range, a list of choices or a function of "
        f"rng, with at least one value, not {repr(given)[:_LONGEST]}"
    )


def _is_real(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _is_finite(value: object) -> bool:
    return type(value) is float and math.isfinite(value)


def _size(value: Any) -> int:
    return getattr(value, "size", 0) or (len(value) if hasattr(value, "__len__") else 1)


def moved(point: Point, index: int, at: Coordinate) -> Point:
    return (*point[:index], at, *point[index + 1 :])


def spelled(axes: Sequence[Axis], point: Point) -> str:
    return ", ".join(f"{a.name} = {a.spell(at)}" for a, at in zip(axes, point, strict=True))


def remoteness(axes: Sequence[Axis], point: Point) -> float:
    return sum(axis.remoteness(at) for axis, at in zip(axes, point, strict=True))
