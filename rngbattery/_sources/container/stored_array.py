"""Arrays that lie in a file as plain bytes: in .npy and .npz, or wherever a reader finds them."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np
from numpy.typing import DTypeLike

from rngbattery._basics.errors import InputError
from rngbattery._basics.units import MIB
from rngbattery._model.arguments import BinaryFile
from rngbattery._sources.container.byte_input import ByteInput

_PIECE_BYTES = 2 * MIB
_LARGEST_TO_TURN = 32 * MIB  # Of columns that are put into rows at once.
_LONGEST_HEADER = 10_000


class StoredArray:
    """The array that begins where `file` stands. It serves as `Sheet.pieces`, and is read once.

    Its rows come some at a time, whatever their order in the file. Nothing is unpickled.
    """

    def __init__(
        self, file: BinaryFile, shape: Sequence[int], dtype: DTypeLike, fortran_order: bool = False
    ) -> None:
        self._content = _as_input(file)
        self.shape, self.dtype = tuple(shape) or (1,), np.dtype(dtype)
        self.length = math.prod(self.shape) * self.dtype.itemsize  # In bytes.
        self._by_columns = fortran_order and sum(side > 1 for side in self.shape) > 1
        if not self._by_columns and self.length > _LARGEST_TO_TURN * self.shape[0]:
            self.shape = (math.prod(self.shape),)  # Rows so long are runs of values.
        self._row = self._offset = 0  # The next to give, and where the file stands.

    @classmethod
    def from_npy(cls, file: BinaryFile) -> Self:
        """For a file that stands at a .npy header."""
        content = _as_input(file)
        try:
            shape, fortran_order, dtype = _npy_header(content)
        except InputError:
            raise
        except Exception as error:  # NumPy's parser raises several kinds for a damaged header.
            raise InputError(f"{content.name} is not a valid .npy file: {error}") from error
        return cls(content, shape, dtype, fortran_order)

    def __iter__(self) -> Iterator[np.ndarray]:
        if self.dtype.hasobject:
            raise InputError(f"{self._content.name} holds values of type object, not unpickled")
        if self._content.remaining is not None and self._content.remaining < self.length:
            raise self._cut_short(self._content.remaining)
        at_once = _LARGEST_TO_TURN if self._by_columns else _PIECE_BYTES
        if self._by_columns and self.length > at_once and self._content.remaining is None:
            copy = self._content.temporary_copy(self.length)
            self._content = self._content.derived(copy)
            self._content.remaining = self.length
        while self.length and self._row < self.shape[0]:
            count = min(max(at_once * self.shape[0] // self.length, 1), self.shape[0] - self._row)
            yield self._next_rows(count)
        if self._offset < self.length and self._content.remaining is not None:  # It was skipped.
            self._content.jump(self.length - self._offset)

    def skip_rows(self, rows: int) -> None:
        """Only where the file can seek."""
        self._row += rows

    def _next_rows(self, count: int) -> np.ndarray:
        rows, width, first = self.shape[0], math.prod(self.shape[1:]), self._row
        self._row += count
        if not self._by_columns or count == rows:
            piece = self._values(first * width, count * width)
        else:
            parts = [self._values(column * rows + first, count) for column in range(width)]
            piece = np.concatenate(parts)
        if len(piece) < count * width:  # The time for waiting ran out.
            self._row, count = rows, 0 if self._by_columns else len(piece) // width
        order = "F" if self._by_columns else "C"
        return piece[: count * width].reshape((count, *self.shape[1:]), order=order)  # type: ignore[call-overload]

    def _values(self, first: int, count: int) -> np.ndarray:
        start, data = first * self.dtype.itemsize, np.empty(count * self.dtype.itemsize, np.uint8)
        if start != self._offset:
            self._content.jump(start - self._offset)
        found = self._content.readinto(data)
        self._offset = start + found
        if found < len(data) and not self._content.wait_limit.exhausted:
            raise self._cut_short(self._offset)
        return np.frombuffer(data, self.dtype, found // self.dtype.itemsize)

    def _cut_short(self, length: int) -> InputError:
        found, count = length // self.dtype.itemsize, math.prod(self.shape)
        return InputError(
            f"{self._content.name} is cut short: it has {found:,} of {count:,} values"
        )


def _as_input(file: BinaryFile) -> ByteInput:
    return file if isinstance(file, ByteInput) else ByteInput(file, "an array")


def _npy_header(content: ByteInput) -> tuple[tuple[int, ...], bool, np.dtype]:
    major, _ = np.lib.format.read_magic(content)
    length = int.from_bytes(content.read(2 if major == 1 else 4), "little")
    if length > _LONGEST_HEADER:
        raise ValueError(f"its header is longer than {_LONGEST_HEADER:,} bytes")
    # NumPy's public parser takes only Latin-1. The header is a literal, so escapes serve as well.
    text = content.read(length).decode("utf-8" if major > 2 else "latin-1")
    escaped = text.encode("ascii", "backslashreplace")
    with warnings.catch_warnings(action="ignore"):
        header = np.lib.format.read_array_header_2_0(
            io.BytesIO(len(escaped).to_bytes(4, "little") + escaped), 10 * _LONGEST_HEADER
        )
    if min(header[0], default=0) < 0:
        raise ValueError(f"its shape is {header[0]}")
    return header
