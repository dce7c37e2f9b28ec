"""The chosen columns of an array, whose numbers need no spelling."""

from collections.abc import Sequence

import numpy as np

from rngbattery._model.resolution import Resolution
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.container.byte_input import ByteInput
from rngbattery._sources.container.stored_array import StoredArray
from rngbattery._sources.numbers import PiecewiseNumbers, describe_type, working_type
from rngbattery._sources.tables.open_sheet import OpenSheet


class TypedNumbers(PiecewiseNumbers):
    """Row by row. With no `columns`, all of them."""

    def __init__(
        self, sheet: OpenSheet, columns: Sequence[int], content: ByteInput, options: ReadOptions
    ) -> None:
        super().__init__(content)
        self._sheet, self._columns = sheet, list(columns)
        self._width = len(columns) or sheet.width
        first = self._chosen(np.asarray(sheet.first[0]))
        self.dtype, self.form = working_type(first.dtype, self.name), describe_type(first.dtype)
        self.resolution = Resolution(2) if first.dtype.kind == "b" else None
        if first.ndim == 2 and sheet.length > 1:
            self.row_width = self._width
        self._has_gaps = options.law is None and not options.raw
        self._has_gaps &= _are_integers_with_gaps(first.flat[: 2**18])
        self._stored: StoredArray | None = None

    def set_rows(self, count: int, stored: StoredArray | None = None) -> None:
        """Where their number is known, and where they are `stored` in a file that can seek."""
        if not self._has_gaps:
            self.size, self._stored, self.can_jump = count * self._width, stored, bool(stored)

    def next_piece(self) -> np.ndarray | None:
        if (piece := next(self._sheet.pieces, None)) is None:
            return None
        numbers = self._chosen(np.asarray(piece)).astype(self.dtype, copy=False).ravel()
        if self._has_gaps:
            gaps = np.isnan(numbers)
            self.remarks.count("empty or NA cell", int(gaps.sum()))
            return numbers[~gaps]
        return numbers

    def _chosen(self, piece: np.ndarray) -> np.ndarray:
        if names := piece.dtype.names:
            return np.column_stack([piece[names[index]] for index in self._columns])
        return piece[:, self._columns] if self._columns else piece

    def jump(self, count: int) -> None:
        assert self._stored is not None
        self.peek(
            max(self._sheet.length * self._width - self.position, 0)
        )  # All that was read ahead.
        rows, rest = divmod(count - len(self.read(min(count, self._held))), self._width)
        self._stored.skip_rows(rows)
        self.position += rows * self._width
        self.read(rest)

    def locate(self, index: int) -> str:
        if self._has_gaps:
            return super().locate(index)
        return f"row {index // self._width}, counted from 0" if self._columns else f"index {index}"


def _are_integers_with_gaps(numbers: np.ndarray) -> bool:
    """pandas turns a column of integers into floats to mark its empty cells with NaN."""
    if numbers.dtype.kind != "f" or not 0 < np.isnan(numbers).sum() < len(numbers):
        return False
    return not np.any(numbers > np.floor(numbers))
