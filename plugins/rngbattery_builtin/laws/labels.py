"""The items or outcomes of a discrete law, and the index of each draw among them."""

import itertools
import numbers
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, SupportsFloat

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import SourceInfo, integer_parameter
from rngbattery_builtin.numerics.float_types import declared_type

_LONGEST_LABEL = 40
_SHOWN = 8

Weights = Mapping[Any, SupportsFloat] | Sequence[SupportsFloat] | np.ndarray


def spell(label: object) -> str:
    text = repr(label.tolist() if isinstance(label, np.generic | np.ndarray) else label)
    return text if len(text) <= _LONGEST_LABEL else f"{text[:_LONGEST_LABEL]}..."


def spell_list(items: Sequence[object] | np.ndarray) -> str:
    shown = [
        item if isinstance(item, str) else f"{item:.4g}" if isinstance(item, float) else spell(item)
        for item in items[:_SHOWN]
    ]
    rest = f",... {len(items):,} in all" if len(items) > _SHOWN else ""
    return f"[{','.join(shown)}{rest}]"


class Labels(ABC):
    count: int
    cells: Literal["integers", "floats", "text"]

    @abstractmethod
    def indices(self, draws: np.ndarray, source: SourceInfo) -> np.ndarray:
        """The index of each label in `draws`, or -1 where it is none of these."""

    @abstractmethod
    def take(self, indices: np.ndarray) -> np.ndarray:
        """The labels at these indices."""

    def spell(self, index: int) -> str:
        return spell(self.take(np.array([index]))[0])

    def spell_row(self, indices: Iterable[int]) -> str:
        return f"({', '.join(map(self.spell, indices))})"


class Range(Labels):
    cells = "integers"

    def __init__(self, count: int, start: int = 0) -> None:
        self.count, self.start = count, integer_parameter("start", start, -(2**62), 2**62 - 1)

    def indices(self, draws: np.ndarray, source: SourceInfo) -> np.ndarray:
        if draws.dtype.kind in "bf":
            draws = draws.astype(np.float64)
        inside = (draws >= self.start) & (draws < self.start + self.count)
        if draws.dtype.kind == "f":
            inside &= draws == np.floor(draws)
        if inside.all():
            return draws.astype(np.int64) - self.start
        return np.where(inside, np.where(inside, draws, 0).astype(np.int64) - self.start, -1)

    def take(self, indices: np.ndarray) -> np.ndarray:
        return indices.astype(np.int64) + self.start

    def spell(self, index: int) -> str:
        return str(self.start + int(index))


class _Numbers(Labels):
    def __init__(self, values: np.ndarray) -> None:
        self.count, self._values = values.size, values
        self.cells = "floats" if values.dtype.kind == "f" else "integers"
        self._order = np.argsort(values)
        self._sorted = values[self._order]

    def indices(self, draws: np.ndarray, source: SourceInfo) -> np.ndarray:
        known = self._sorted
        if draws.dtype == np.uint64:  # Beside int64 it would be compared as a double.
            draws = np.minimum(draws, 2**63 - 1).astype(np.int64)
        above = np.minimum(np.searchsorted(known, draws), self.count - 1)
        if self.cells == "integers":
            return np.where(known[above] == draws, self._order[above], -1)
        below = np.maximum(above - 1, 0)
        with np.errstate(invalid="ignore"):
            nearest = np.where(abs(known[below] - draws) < abs(known[above] - draws), below, above)
            near = abs(known[nearest] - draws) <= _rounding(known[nearest], source)
        return np.where(near | (known[nearest] == draws), self._order[nearest], -1)

    def take(self, indices: np.ndarray) -> np.ndarray:
        return self._values[indices]


def _rounding(values: np.ndarray, source: SourceInfo) -> np.ndarray:
    """How far a draw may lie from the value that it stands for."""
    step = max(declared_type(source).epsilon, 2.0**-48)
    if source.digits is not None:
        step = max(step, 0.5 * 10.0 ** (1 - source.digits))
    printed = 0.5001 * (source.rounded_to or 0)
    return np.maximum(step * abs(values), printed)


class _Objects(Labels):
    cells = "text"

    def __init__(self, values: Sequence[Hashable]) -> None:
        self.count, self._values = len(values), np.fromiter(values, object, len(values))
        self._index: dict[object, int] = dict(zip(values, itertools.count()))
        for index, value in enumerate(values):
            if not isinstance(value, str):
                for spelling in _spellings(value):
                    self._index.setdefault(spelling, index)

    def indices(self, draws: np.ndarray, source: SourceInfo) -> np.ndarray:
        flat = draws.ravel().tolist()
        try:
            found = list(map(self._index.get, flat, itertools.repeat(-1)))
        except TypeError:
            found = [self._index.get(hashable(label), -1) for label in flat]
        return np.array(found, np.int64).reshape(draws.shape)

    def take(self, indices: np.ndarray) -> np.ndarray:
        return self._values[indices]


def _spellings(value: object) -> list[object]:
    """How a file, or an array of text, may hold a label that is not text."""
    if isinstance(value, bool | np.bool_):
        return [str(value), str(value).lower(), str(value).upper(), str(int(value))]
    return [str(value), *([tuple(map(str, value))] if isinstance(value, tuple) else [])]


def hashable(label: object) -> Hashable:
    if isinstance(label, np.ndarray | np.generic):
        label = label.tolist()
    if isinstance(label, list | tuple):
        return tuple(map(hashable, label))
    if isinstance(label, set):
        return frozenset(label)
    return label if isinstance(label, Hashable) else repr(label)


def spelling(label: object) -> str:
    """The same for equal labels, however they are held."""
    label = hashable(label)
    if isinstance(label, frozenset):
        return f"{{{', '.join(sorted(map(spelling, label)))}}}"
    return f"({', '.join(map(spelling, label))})" if isinstance(label, tuple) else str(label)


def labels_of(values: Sequence[Hashable]) -> Labels:
    """For distinct values."""
    kinds = set(map(type, values))
    if all(issubclass(kind, numbers.Real) for kind in kinds) and bool not in kinds:
        array = np.array(values)
        if array.dtype.kind == "i" and (np.diff(array) == 1).all() and abs(array[0]) < 2**62:
            return Range(array.size, array[0])
        whole = all(issubclass(kind, numbers.Integral) for kind in kinds)
        if array.dtype.kind == "i" or (array.dtype.kind == "f" and not whole):
            return _Numbers(array)
    return _Objects(values)


def items_of(n: int | Iterable[Hashable], start: int, most: int) -> Labels:
    """The integers from `start` if `n` is a count, and else the items that it lists."""
    if not isinstance(n, Iterable):
        return Range(integer_parameter("n", n, 1, most), start)
    items = list(map(hashable, n))
    if start or not 0 < len(items) == len(set(items)):
        raise UsageError("a list of items must not be empty or hold one twice, and takes no start")
    return labels_of(items)


def weighted(
    weights: Weights, values: Iterable[Hashable] | None = None, start: int = 0
) -> tuple[Labels, np.ndarray]:
    """The labels and their probabilities. The weights of a repeated value add up."""
    if isinstance(weights, Mapping):
        values, weights = weights.keys(), list(weights.values())
    try:
        shares = np.atleast_1d(np.asarray(weights, np.float64))
    except (TypeError, ValueError) as error:
        raise UsageError(f"the weights must be numbers: {error}") from error
    if shares.ndim > 1 or not ((shares >= 0) & (shares < np.inf)).all() or not shares.any():
        raise UsageError("the weights must be finite numbers, none below 0 and at least one above")
    shares = shares / shares.max()
    if values is None:
        return Range(shares.size, start), shares / shares.sum()
    listed = list(values) if isinstance(values, Iterable) else [values]
    if len(listed) != shares.size:
        raise UsageError(
            f"there are {len(listed):,} values and {shares.size:,} weights: give one for each"
        )
    distinct = list(dict.fromkeys(listed))
    if len(distinct) < len(listed):
        places = dict(zip(distinct, itertools.count()))
        shares = np.bincount([places[value] for value in listed], shares).astype(np.float64)
    return labels_of(distinct), shares / shares.sum()
