"""An array or a table of a container, with its first rows at hand."""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from rngbattery._model.components.reader import Sheet
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.rows import SAMPLE_ROWS
from rngbattery._sources.tables.column import WIDEST_TABLE, Column

Piece = np.ndarray | Sequence[object]

ROWS_AT_ONCE = 2**12
HEADING_ROWS = 20

_MOST_CELLS = 30_000  # That are looked at to choose.


class OpenSheet:
    """`length` counts only the rows that have been looked at."""

    def __init__(self, sheet: Sheet) -> None:
        self.name, self.names = str(sheet.name), [str(name) for name in sheet.columns]
        pieces = filter(len, sheet.pieces)
        self.first: list[Piece] = []
        self.length = self.width = 0
        for piece in pieces:
            self.first.append(piece)
            self.length, self.width = self.length + len(piece), max(self.width, _width_of(piece))
            if self.length >= self._sample_rows + 1:
                break
        self.pieces = itertools.chain(self.first, pieces)
        if self.dtype is not None and self.dtype.names:
            self.names = self.names or list(self.dtype.names)

    @property
    def _sample_rows(self) -> int:
        return min(SAMPLE_ROWS - 1, _MOST_CELLS // max(self.width, 1) + 1)

    @property
    def dtype(self) -> np.dtype | None:
        """Of an array of numbers or records. Other cells are text."""
        first = self.first[0] if self.first else None
        is_typed = isinstance(first, np.ndarray) and first.dtype.kind not in "OSU"
        return first.dtype if is_typed else None  # type: ignore[union-attr]

    @functools.cached_property
    def _cells(self) -> list[list[str]]:
        """The first cells of each of the first columns."""
        pieces = (piece[: self._sample_rows] for piece in self.first)
        rows = itertools.islice(rows_in(pieces, WIDEST_TABLE), self._sample_rows)
        columns = itertools.zip_longest(*rows)
        return [["" if cell is None else str(cell) for cell in cells] for cells in columns]

    def columns(self, options: ReadOptions) -> list[Column]:
        names = self.names if any(self.names) or self.width > 1 else [self.name]
        pairs = zip(itertools.chain(names, itertools.repeat("")), self._cells, strict=False)
        return [Column(name, cells, options) for name, cells in pairs]

    @property
    def headings(self) -> list[str]:
        """What may name a column."""
        return self.names or [cell for cells in self._cells for cell in cells[:HEADING_ROWS]]


def _width_of(piece: Piece) -> int:
    if isinstance(piece, np.ndarray) and (piece.ndim > 1 or not piece.dtype.hasobject):
        return len(piece.dtype.names or ()) or math.prod(piece.shape[1:])
    return max(map(len, rows_in([piece[:SAMPLE_ROWS]])))


def rows_in(pieces: Iterable[Piece], widest: int | None = None) -> Iterator[Sequence[object]]:
    for piece in pieces:
        if isinstance(piece, np.ndarray) and piece.dtype.names:
            piece = list(zip(*(_listed(piece[name]) for name in piece.dtype.names), strict=True))
        elif isinstance(piece, np.ndarray):
            piece = _listed(piece.reshape(len(piece), -1)[:, :widest] if piece.ndim > 1 else piece)
        yield from (row[:widest] if isinstance(row, list | tuple) else (row,) for row in piece)


def _listed(array: np.ndarray) -> list[object]:
    return (array.astype(str) if array.dtype.kind in "SM" else array).tolist()
