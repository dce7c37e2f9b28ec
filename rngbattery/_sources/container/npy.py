""".npy files, read as a content. Nothing in them is unpickled."""

import math
import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from rngbattery._basics.errors import InputError, UsageError
from rngbattery._basics.units import counted
from rngbattery._model.resolution import Resolution
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.container.byte_input import ByteInput
from rngbattery._sources.numbers import (
    PiecewiseNumbers,
    cells_per_draw,
    describe_type,
    working_type,
)

_PIECE = 2**18
_LONGEST_HEADER = 10_000
_SHORTEST_ARRAY = 64  # In bytes, with its header.
_LARGEST_TO_TURN = 2**26  # Bytes of an array in Fortran order that are put into rows in memory.


class _Header(NamedTuple):
    shape: tuple[int, ...]
    by_columns: bool
    stored: np.dtype

    @property
    def length(self) -> int:
        return math.prod(self.shape) * self.stored.itemsize


def is_npy(head: bytes) -> bool:
    return re.match(rb"\x93NUMPY[\x01-\x03]\0", head) is not None


class NpyNumbers(PiecewiseNumbers):
    """Row by row. Arrays that were saved one after the other into one file are read in turn."""

    def __init__(self, content: ByteInput) -> None:
        super().__init__()
        self._content, self._first = content, _read_header(content)
        self.shape, by_columns, stored = self._first
        self.name, self.dtype = content.name, working_type(stored, content.name)
        self.resolution = Resolution(2) if stored.kind == "b" else None
        self.remarks, self.repeatable = content.remarks, content.repeatable
        self.form = f".npy array of {describe_type(stored)}"
        self.by_columns = by_columns and self._first.length > _LARGEST_TO_TURN  # And stays so.
        self.finite = content.finite or self._first.length > 2**28
        self._left = math.prod(self.shape)  # In the array at hand.
        if content.remaining is not None and content.remaining <= self._first.length:
            self.size, self.can_jump = self._left, self.by_columns or not by_columns
            if content.remaining < self._first.length:
                raise self._cut_short(self._first, content.remaining // stored.itemsize)
        self._arrays = self._all_pieces()

    def by_column(self, options: ReadOptions) -> Self:
        """For a large array in Fortran order, of which only one column or all can be streamed."""
        wanted = [str(column) for column in options.columns if column != "all"]
        rows, width = self.shape[0], math.prod(self.shape[1:])
        indices = {str(index): index % width for index in range(-width, width)} if wanted else {}
        if len(wanted) > 1 or not set(wanted) <= set(indices) or cells_per_draw(options.law) > 1:
            raise UsageError(
                f"{self.name} is large and in Fortran order, so --column takes one index below "
                f"{width}, and a row cannot be a draw. Save np.ascontiguousarray of it."
            )
        self.form += f", column {indices[wanted[0]]}" if wanted else ", column by column"
        if wanted:
            gap = indices[wanted[0]] * rows * self._first.stored.itemsize
            for done in range(0, gap, _PIECE):
                self._content.read(min(gap - done, _PIECE))
            self.size = self._left = rows
            self._arrays = self._pieces_of(self._first)
        return self

    def next_piece(self) -> np.ndarray | None:
        return next(self._arrays, None)

    def jump(self, count: int) -> None:
        rest = count - len(self.read(min(count, self._held)))
        self._content.jump(rest * self._first.stored.itemsize)
        self._left -= rest
        self.position += rest

    def locate(self, index: int) -> str:
        return f"index {index}"

    def close(self) -> None:
        self._content.close()

    def _all_pieces(self) -> Iterator[np.ndarray]:
        header, count = self._first, 1
        yield from self._pieces_of(header)
        while is_npy(self._content.peek(8)):
            header, count = _read_header(self._content), count + 1
            if (header.stored, header.shape[1:]) != (self._first.stored, self._first.shape[1:]):
                raise InputError(
                    f"{self.name} holds several arrays, and number {count} differs from the first "
                    "in its type or its columns. Save each to a file of its own."
                )
            self._content.remarks.note(
                f"Read {counted(count, 'array')}, one after the other.", "arrays"
            )
            self._left = math.prod(header.shape)
            yield from self._pieces_of(header)
        if len(rest := self._content.peek(_SHORTEST_ARRAY)) == _SHORTEST_ARRAY:
            raise InputError(f"{self.name} is damaged: what follows array {count} is no array")
        if rest:
            self._content.remarks.note(
                f"Left out {counted(len(rest), 'byte')} after the last array."
            )

    def _pieces_of(self, header: _Header) -> Iterator[np.ndarray]:
        turn = header.by_columns and header.length <= _LARGEST_TO_TURN
        while self._left:
            piece = np.empty(self._left if turn else min(self._left, _PIECE), header.stored)
            found = self._content.readinto(piece.view(np.uint8)) // piece.itemsize
            self._left -= found
            if found < len(piece):
                if not self._content.wait_limit.exhausted:
                    raise self._cut_short(header, math.prod(header.shape) - self._left)
                piece, turn, self._left = piece[:found], False, 0
            piece = piece.reshape(header.shape, order="F").ravel() if turn else piece
            yield piece.astype(self.dtype, copy=False)

    def _cut_short(self, header: _Header, found: int) -> InputError:
        count = math.prod(header.shape)
        return InputError(f"{self.name} is cut short: it has {found:,} of {count:,} values")


def _read_header(content: ByteInput) -> _Header:
    formats = np.lib.format
    try:
        major, _ = formats.read_magic(content)
        if int.from_bytes(content.peek(2 if major == 1 else 4), "little") > _LONGEST_HEADER:
            raise ValueError(f"its header is longer than {_LONGEST_HEADER:,} bytes")
        reader = formats.read_array_header_1_0 if major == 1 else formats.read_array_header_2_0
        with warnings.catch_warnings(action="ignore"):
            header = _Header(*reader(content))
        if min(header.shape, default=0) < 0:
            raise ValueError(f"its shape is {header.shape}")
    except InputError:
        raise
    except Exception as error:  # NumPy's parser raises several kinds for a damaged header.
        raise InputError(f"{content.name} is not a valid .npy file: {error}") from error
    return header
