"""A user's quasi-random points, as a source of low discrepancy."""

import contextlib
import copy
import dataclasses
import warnings
from typing import Any

import numpy as np

from rngbattery._basics.errors import InputError, UsageError
from rngbattery._basics.units import counted
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.resolution import Resolution
from rngbattery._model.source_info import SourceInfo
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.objects.functions import guarded
from rngbattery._sources.objects.opening import refuse_flags
from rngbattery._sources.objects.tensors import to_numpy
from rngbattery._sources.opening import open_source

_FROM_ENGINE = 4096
_BITS, _MOST_COORDINATES = 53, 2**24


def is_engine(given: object) -> bool:
    return any(kind.__name__ == "QMCEngine" for kind in type(given).__mro__)


def points_of(engine: Any, count: int | None = None) -> Source:
    """The engine's next points, from a copy of it."""
    name = type(engine).__name__
    with warnings.catch_warnings(action="ignore"):  # SciPy prefers powers of two.
        return _Points(guarded(copy.deepcopy(engine).random, name)(count or _FROM_ENGINE), name, [])


def open_points(given: object, options: ReadOptions, registry: Catalogue) -> Source:
    if isinstance(given, Source):
        return given
    refuse_flags(options, "--points", "bits", "range", "counts")
    if options.law is not None:
        raise UsageError("--points are uniform on the unit cube, and take no --dist")
    if is_engine(given):
        return points_of(given)
    if not hasattr(given, "columns") and np.ndim(given := _as_array(given)) and not options.columns:
        return _Points(np.asarray(given), "array", [])
    options = dataclasses.replace(options, raw=True, points=True)
    with contextlib.closing(open_source(given, options, None, registry)) as table:
        if table.info.resolution is not None:
            raise UsageError(f"--points needs a table or an array, not {table.info.spec}")
        numbers = table.read(_MOST_COORDINATES + table.columns)
        if len(numbers) % table.columns and len(numbers) <= _MOST_COORDINATES:
            raise InputError(f"each row of {table.info.spec} must hold {table.columns} coordinates")
        rows = numbers[: len(numbers) - len(numbers) % table.columns].reshape(-1, table.columns)
        return _Points(rows, table.info.spec, table.notes(), table.repeatable)


def _as_array(given: Any) -> Any:
    if not (isinstance(given, list | tuple) or hasattr(given, "__array__")):
        return given
    try:
        return np.asarray(to_numpy(given), np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"the points must be rows of numbers, all of one length: {error}"
        ) from error


class _Points(Source):
    finite = True

    def __init__(
        self, points: np.ndarray, spec: str, notes: list[str], repeatable: bool = True
    ) -> None:
        points = points[:, None] if points.ndim == 1 else points
        if points.ndim != 2 or not points.size:
            raise InputError(
                f"{spec} must hold a point in each row, and has the shape {points.shape}"
            )
        self._notes, self.repeatable = notes, repeatable
        if points.size > _MOST_COORDINATES:
            points = points[: 2 ** ((_MOST_COORDINATES // points.shape[1]).bit_length() - 1)]
            notes.append(f"Only the first {len(points):,} points were tested.")
        if len(outside := np.argwhere(~((points >= 0) & (points <= 1)))):
            row, column = outside[0]
            raise InputError(
                f"coordinate {column} of point {row:,} of {spec} is {points[row, column]:g}, which "
                "is not from 0 to 1. Scale the points to the unit cube."
            )
        scaled = np.minimum(np.ldexp(points.astype(np.float64), _BITS), 2**_BITS - 1)
        self._held, self.size = scaled.astype(np.uint64).ravel(), points.size
        self.reading = f"{counted(len(points), 'point')} in {counted(points.shape[1], 'dimension')}"
        self.info = SourceInfo(
            spec,
            Resolution.of_bits(_BITS),
            "low-discrepancy",
            dimension=points.shape[1],
            captured=True,
        )

    def read(self, count: int) -> np.ndarray:
        values, self._held = self._held[:count], self._held[count:]
        return values

    def notes(self) -> list[str]:
        return self._notes
