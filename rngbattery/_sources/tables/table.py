"""A plain table, and the descriptions of its columns."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.rows import BY_BLANKS, cells_of, column_of, usual_width
from rngbattery._sources.spelling.description import Notation
from rngbattery._sources.tables.column import WIDEST_TABLE, Column

_FEW_ROWS = 8  # Too few to tell what each column is by itself.


class Dialect(NamedTuple):
    delimiter: str = BY_BLANKS
    notation: Notation | None = None  # Where its marks could be taken for delimiters.


class Table:
    def __init__(
        self, rows: Sequence[str], dialect: Dialect, options: ReadOptions, names: Sequence[str] = ()
    ) -> None:
        self.dialect, self.options = dialect, options
        self.grid = [self.split(text) for text in rows]
        self.width = max(usual_width(self.grid), len(names))
        self.names = [*names, *[""] * (self.width - len(names))]

    def split(self, text: str) -> list[str]:
        return cells_of(text, self.dialect.delimiter)

    def describe(self, cells: Sequence[str], name: str = "") -> Column:
        return Column(name, cells, self.options, self.dialect.notation)

    @functools.cached_property
    def columns(self) -> list[Column]:
        return [self.describe(column_of(self.grid, i), name) for i, name in enumerate(self.names)]

    @functools.cached_property
    def pooled(self) -> Column:
        """All the cells, as if they were one column."""
        if self.width == 1 and self.regularity == 1:
            return self.columns[0]
        return self.describe([cell for cells in self.grid for cell in cells])

    @functools.cached_property
    def regularity(self) -> float:
        """The share of the rows that have the table's width."""
        return sum(len(cells) == self.width for cells in self.grid) / len(self.grid)

    @property
    def is_ragged(self) -> bool:
        """Whether the rows are of any length. In a table, columns may only end early."""
        if self.dialect.delimiter == BY_BLANKS:
            return self.regularity < 0.5
        widths = [len(cells) for cells in self.grid]
        rise_and_fall = len(set(widths)) > 2 and widths != sorted(widths, reverse=True)
        return rise_and_fall and self.regularity < 0.7

    @functools.cached_property
    def is_run(self) -> bool:
        """Whether a cell's place in its row says nothing, as in values typed one after another."""
        if self.width == 1 or self.width > WIDEST_TABLE:
            return True
        is_loose = len(self.grid) < _FEW_ROWS or self.is_ragged
        if not is_loose or any(column.is_dates for column in self.columns):
            return False
        pooled = self.pooled
        return pooled.holds_values and (
            self.is_ragged or pooled.notation is not None or not pooled.is_numeric
        )

    def value_cells(self, cells: Sequence[str]) -> list[tuple[str, Column]]:
        """Those cells of a row that should be values, each with the column to judge it by."""
        if self.is_run:
            return [(cell, self.pooled) for cell in cells[:WIDEST_TABLE] if cell]
        beyond = [self.pooled] * (len(cells) - self.width) if len(cells) > self.width else []
        pairs = zip(cells, [*self.columns, *beyond], strict=False)
        return [(cell, column) for cell, column in pairs if column.holds_values]
