"""Arrays and sequences in memory, and .npy files."""

import math
import warnings
from typing import Any

import numpy as np

from rngbattery._basics.errors import InputError, UsageError, describe_exception
from rngbattery._basics.units import counted
from rngbattery._model.resolution import Resolution
from rngbattery._sources.byte_stream import ByteStream
from rngbattery._sources.columns import choose_column
from rngbattery._sources.numbers import Numbers, PiecewiseNumbers, describe_type
from rngbattery._sources.raw import RawNumbers

_PIECE = 2**18
_LONGEST_HEADER = 10_000


def working_type(dtype: np.dtype, name: str) -> np.dtype:
    if dtype.kind not in "buif":
        raise InputError(f"{name} holds values of type {dtype}, not real numbers of up to 64 bits")
    if dtype.kind == "b":
        return np.dtype(np.uint8)
    return np.dtype(np.float64) if dtype.itemsize > 8 else dtype.newbyteorder("=")


def as_array(given: Any, name: str) -> np.ndarray:
    """`given` as an array, with Python's integers kept exact."""
    if np.ma.is_masked(given):
        raise InputError(f"{name} has masked values: pass its compressed() or filled() form")
    try:
        array = np.asarray(given)
        if array.dtype.kind == "O" or (array.dtype.kind == "f" and isinstance(given, list | tuple)):
            items = np.asarray(given, dtype=object)
            if all(isinstance(item, int | np.integer) for item in items.flat):
                return items.astype(np.int64 if items.size and items.min() < 0 else np.uint64)
            if all(isinstance(item, int | float | np.integer | np.floating) for item in items.flat):
                return array.astype(np.float64) if array.dtype.kind == "O" else array
    except OverflowError:
        raise InputError(f"{name} holds integers that do not fit in 64 bits") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array: {describe_exception(error)}") from error
    return array


class ArrayNumbers(Numbers):
    finite = True

    def __init__(self, given: Any, name: str, column: str | int | None = None) -> None:
        array, chosen = _pick_column(given, name, column)
        self.name, self.dtype, self.size = name, working_type(array.dtype, name), array.size
        self.form = f"array of {describe_type(array.dtype)}{chosen}"
        self.resolution = Resolution(2) if array.dtype.kind == "b" else None
        # `flat` copies only the slice that is asked for.
        self._flat = array.reshape(-1) if array.ndim < 2 or array.flags.c_contiguous else array.flat

    def peek(self, count: int) -> np.ndarray:
        return self._flat[self.position : self.position + count].astype(self.dtype, copy=False)

    def read(self, count: int) -> np.ndarray:
        numbers = self.peek(count)
        self.position += len(numbers)
        return numbers

    def locate(self, index: int) -> str:
        return f"index {index}"


def _pick_column(given: Any, name: str, column: str | int | None) -> tuple[np.ndarray, str]:
    labels = getattr(getattr(given, "dtype", None), "names", None)
    labels = list(labels or getattr(given, "columns", ()))
    if labels:  # A structured array or a data frame.
        numeric = [i for i, key in enumerate(labels) if np.asarray(given[key]).dtype.kind in "buif"]
        index = choose_column(name, [str(label) for label in labels], numeric, column)
        if index is not None:
            return as_array(given[labels[index]], name), f", column {labels[index]!r}"
        return np.column_stack([given[label] for label in labels]), ", row by row"
    array = as_array(given, name)
    index = _column_index(array.shape, name, column)
    if index is not None and array.ndim == 2:
        return array[:, index], f", column {index}"
    return array, ", row by row" if array.ndim > 1 else ""


def _column_index(shape: tuple[int, ...], name: str, column: str | int | None) -> int | None:
    if column is None:
        return None
    if len(shape) != 2:
        raise UsageError(f"--column needs a table, and {name} has the shape {shape}")
    return choose_column(name, [""] * shape[1], list(range(shape[1])), column)


class NpyNumbers(PiecewiseNumbers):
    """A .npy file, read as a stream. Nothing in it is unpickled."""

    def __init__(self, stream: ByteStream, column: str | int | None) -> None:
        super().__init__()
        shape, by_columns, stored = _read_header(stream)
        self.name, self.dtype = stream.name, working_type(stored, stream.name)
        self.resolution = Resolution(2) if stored.kind == "b" else None
        self._stream, self._raw = stream, RawNumbers(stream, stored)
        self._stop = self.size = math.prod(shape)
        if self._raw.size is not None and self._raw.size < self._stop:
            raise self._cut_short(self._raw.size)
        self._stride, self._offset = 1, 0
        self._transposed: tuple[int, ...] = ()
        self.form = f".npy array of {describe_type(stored)}"
        index = _column_index(shape, self.name, column)
        if index is not None:
            self.form += f", column {index}"
            self.size = shape[0]
            self._stride, self._offset = (1, index * shape[0]) if by_columns else (shape[1], index)
        elif self.size > max(shape, default=1):
            small = self.size * stored.itemsize <= 2**26
            self._transposed = shape if by_columns and small else ()
            self.form += ", column by column" if by_columns and not small else ", row by row"
        self.finite, self.repeatable = True, stream.repeatable
        self.can_jump = self._raw.can_jump and not self._transposed
        self._fetched = 0

    def next_piece(self) -> np.ndarray | None:
        assert self.size is not None
        wanted = self.size if self._transposed else max(_PIECE // self._stride, 1)
        wanted = min(wanted, self.size - self._fetched)
        if wanted <= 0:
            return None
        while gap := self._offset + self._fetched * self._stride - self._raw.position:
            self._raw.jump(gap) if self._raw.can_jump else self._take(min(gap, _PIECE))
        piece = self._take((wanted - 1) * self._stride + 1)[:: self._stride]
        self._fetched += wanted
        if self._transposed:
            piece = piece.reshape(self._transposed, order="F").ravel()
        return np.ascontiguousarray(piece, self.dtype)

    def jump(self, count: int) -> None:
        rest = count - len(self.read(min(count, self._fetched - self.position)))
        self._fetched += rest
        self.position += rest

    def locate(self, index: int) -> str:
        return f"index {index}"

    def notes(self) -> list[str]:
        if self._raw.size is None or self._raw.size == self._stop:
            return []
        extra = (self._raw.size - self._stop) * self._raw.dtype.itemsize
        return [f"Left out {counted(extra, 'byte')} after the end of the first array."]

    def close(self) -> None:
        self._stream.close()

    def _take(self, count: int) -> np.ndarray:
        numbers = self._raw.read(count)
        if len(numbers) < count:
            raise self._cut_short(self._raw.position)
        return numbers

    def _cut_short(self, found: int) -> InputError:
        return InputError(f"{self.name} is cut short: it has {found:,} of {self._stop:,} values")


def _read_header(stream: ByteStream) -> tuple[tuple[int, ...], bool, np.dtype]:
    formats = np.lib.format
    try:
        major, _ = formats.read_magic(stream)
        if int.from_bytes(stream.peek(2 if major == 1 else 4), "little") > _LONGEST_HEADER:
            raise ValueError(f"its header is longer than {_LONGEST_HEADER:,} bytes")
        reader = formats.read_array_header_1_0 if major == 1 else formats.read_array_header_2_0
        with warnings.catch_warnings(action="ignore"):
            shape, by_columns, stored = reader(stream)
        if min(shape, default=0) < 0:
            raise ValueError(f"its shape is {shape}")
    except InputError:
        raise
    except Exception as error:  # NumPy's parser raises several kinds for a damaged header.
        raise InputError(f"{stream.name} is not a valid .npy file: {error}") from error
    return shape, by_columns, stored
