"""The chosen columns of an array, whose numbers need no spelling."""

from collections.abc import Sequence

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.columns import choose_columns
from rngbattery._sources.cells.roles import SAMPLE_ROWS, WIDEST_TABLE, Column
from rngbattery._sources.numbers import Numbers, PiecewiseNumbers
from rngbattery._sources.remarks import Remarks

_MOST_CELLS = 30_000  # That are looked at to choose.
_PIECE = 2**18


def chosen_from(
    flat: Numbers, shape: Sequence[int], options: ReadOptions, names: Sequence[str] = ()
) -> Numbers:
    """`flat` gives an array of that `shape` row by row."""
    if len(shape) != 2 or not shape[1]:
        if options.columns and not (names and len(shape) == 1):
            raise UsageError(
                f"--column needs a table, and {flat.name} has the shape {tuple(shape)}"
            )
        flat.form += ", row by row" * (len(shape) > 1)
        return flat
    width = shape[1]
    if shape[0] > 1:
        flat.row_width = width
    if not options.columns and (width > WIDEST_TABLE or shape[0] == 1):
        flat.form += ", row by row" * (shape[0] > 1)
        return flat
    rows = min(SAMPLE_ROWS, max(_MOST_CELLS // width, 1))
    first = flat.peek(rows * width)
    first = first[: len(first) - len(first) % width].reshape(-1, width)
    columns = [
        Column(name, first[:, i].astype(str).tolist())
        for i, name in enumerate(names or [""] * width)
    ]
    flat.remarks = flat.remarks or Remarks()
    indices, label = choose_columns(flat.name, columns, options, flat.remarks)
    flat.form += f", {label}" * bool(label)
    return flat if indices == tuple(range(width)) else _SomeColumns(flat, width, indices)


class _SomeColumns(PiecewiseNumbers):
    def __init__(self, flat: Numbers, width: int, indices: Sequence[int]) -> None:
        super().__init__()
        self._flat, self._width, self._indices = flat, width, list(indices)
        self.name, self.form, self.dtype = flat.name, flat.form, flat.dtype
        self.finite, self.repeatable, self.can_jump = flat.finite, flat.repeatable, flat.can_jump
        self.resolution, self.remarks, self.row_width = flat.resolution, flat.remarks, len(indices)
        self.size = flat.size and flat.size // width * len(indices)

    def next_piece(self) -> np.ndarray | None:
        numbers = self._flat.read(max(_PIECE // self._width, 1) * self._width)
        rows = numbers[: len(numbers) - len(numbers) % self._width].reshape(-1, self._width)
        return rows[:, self._indices].ravel() if len(rows) else None

    def jump(self, count: int) -> None:
        rows, rest = divmod(count - len(self.read(min(count, self._held))), len(self._indices))
        self._flat.jump(rows * self._width)
        self.position += rows * len(self._indices)
        self.read(rest)

    def locate(self, index: int) -> str:
        return f"row {index // len(self._indices)}, counted from 0"

    def close(self) -> None:
        self._flat.close()
