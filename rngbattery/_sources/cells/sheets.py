"""Choosing the data among the arrays and tables of a container."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from rngbattery._basics.errors import InputError, UsageError, suggestion
from rngbattery._basics.printable import printable
from rngbattery._model.components.reader import Sheet
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.columns import find_name
from rngbattery._sources.cells.roles import SAMPLE_ROWS, Column, data_columns
from rngbattery._sources.remarks import Remarks, listed, quoted

Piece = np.ndarray | Sequence[object]

ROWS_AT_ONCE = 2**12

_HEADING_ROWS = 20
_SMALL = 10  # Beside a sheet of many values, one of so few holds settings.


class OpenSheet:
    """A sheet whose first rows have been looked at. `length` counts only those."""

    def __init__(self, sheet: Sheet) -> None:
        self.name, self.names = str(sheet.name), [str(name) for name in sheet.columns]
        pieces = filter(len, sheet.pieces)
        self._first: list[Piece] = []
        self.length = 0
        for piece in pieces:
            self._first.append(piece)
            self.length += len(piece)
            if self.length >= SAMPLE_ROWS:
                break
        self.pieces = itertools.chain(self._first, pieces)

    @property
    def typed(self) -> np.ndarray | None:
        """The first piece, if it is an array of numbers."""
        first = self._first[0]
        return first if isinstance(first, np.ndarray) and first.dtype.kind not in "OSUV" else None

    @functools.cached_property
    def sample(self) -> list[Column]:
        pieces = (piece[:SAMPLE_ROWS] for piece in self._first)
        rows = [row[:100] for row in itertools.islice(rows_in(pieces), SAMPLE_ROWS)]
        columns = itertools.zip_longest(*rows)
        cells = [["" if cell is None else str(cell) for cell in cells] for cells in columns]
        names = self.names if any(self.names) or len(cells) > 1 else [self.name]
        return [
            Column(name, c) for name, c in zip([*names, *[""] * len(cells)], cells, strict=False)
        ]

    @property
    def headings(self) -> list[str]:
        return self.names or [cell for c in self.sample for cell in c.cells[:_HEADING_ROWS]]

    def values_in_sample(self, options: ReadOptions) -> int:
        """How many of the first cells may be draws. Notes, counters and clocks are none."""
        columns = self.sample
        if not self.names and self.typed is None:
            columns = [
                Column(c.name, c.cells[min(len(c.cells) // 2, _HEADING_ROWS) :]) for c in columns
            ]
        if len(columns) == 1 and columns[0].is_orderly and columns[0].is_named_as_bookkeeping:
            return 0
        return sum(len(self.sample[index].cells) for index in data_columns(columns, options)[0])


def choose_sheet(
    sheets: list[OpenSheet], file: str, options: ReadOptions, remarks: Remarks
) -> tuple[OpenSheet, tuple[str | int, ...]]:
    """The sheet, and what is left of --column to choose within it."""
    sheets = [sheet for sheet in sheets if sheet.length]
    if not sheets:
        raise InputError(f"{file} holds no array or table of numbers")
    if not options.columns:
        return _by_default(sheets, file, options, remarks), ()
    chosen, within = _by_name(sheets, file, options.columns)
    return (_side_by_side(chosen, file), ("all",)) if chosen[1:] else (chosen[0], tuple(within))


def _by_default(
    sheets: list[OpenSheet], file: str, options: ReadOptions, remarks: Remarks
) -> OpenSheet:
    if len(sheets) == 1:
        return sheets[0]
    sizes = [sheet.values_in_sample(options) for sheet in sheets]
    least = min(_SMALL, max(sizes) / 5)
    candidates = [sheet for sheet, size in zip(sheets, sizes, strict=True) if size > least]
    irregular = [sheet for sheet in candidates if not all(c.is_orderly for c in sheet.sample)]
    if irregular and candidates[-1] in irregular:  # As in a table, counters stand before the data.
        candidates = irregular
    if max(sizes) <= _SMALL and any(s.length > 5 * _SMALL for s in sheets):
        candidates = sheets  # The data is in none of the known spellings.
    if len(candidates) != 1:
        raise InputError(
            f"{file} holds several arrays or tables: {_listed(candidates or sheets)}. "
            "Choose one with --column NAME, or a column of one with --column NAME/COLUMN."
        )
    others = [sheet for sheet in sheets if sheet is not candidates[0]]
    remarks.note(f"Left out as settings, notes or counters: {_listed(others)}.")
    return candidates[0]


def _by_name(
    sheets: list[OpenSheet], file: str, columns: Sequence[str | int]
) -> tuple[list[OpenSheet], list[str | int]]:
    """The sheets that `columns` name, and the columns that they name within those."""
    if list(columns) == ["all"] and all(len(sheet.sample) == 1 for sheet in sheets):
        return [sheet for sheet in sheets if sheet.length > 1] or sheets, []
    chosen: list[OpenSheet] = []
    within: list[str | int] = []
    for wanted in columns:
        found, column = _look_up(wanted, sheets, chosen or sheets)
        shown = quoted(str(wanted))
        if not found:
            known = [name for sheet in sheets for name in (sheet.name, *sheet.names)]
            hint = printable(suggestion(str(wanted), known))
            raise UsageError(
                f"{file} has nothing called {shown}. It holds {_listed(sheets)}.{hint}"
            )
        if len(found) > 1:
            example = quoted(found[0].name + (f"/{column}" if column is not None else ""))
            raise UsageError(
                f"--column {shown} fits several parts of {file}: {_listed(found)}. "
                f"Say which, as in --column {example}."
            )
        chosen += [] if found[0] in chosen else found
        within += [] if column is None else [column]
    if len(chosen) > 1 and within:
        raise UsageError(f"--column takes several columns of one table of {file}, not of several")
    return chosen, within


def _look_up(
    wanted: str | int, sheets: list[OpenSheet], at_hand: list[OpenSheet]
) -> tuple[list[OpenSheet], str | int | None]:
    """The sheets that `wanted` may mean, and the column of theirs if it means one."""

    def named(name: str) -> list[OpenSheet]:
        return [sheets[i] for i in find_name([sheet.name for sheet in sheets], name) if name]

    text = str(wanted)
    is_place = text == "all" or text.lstrip("-").isdigit()
    headed = [] if is_place else [sheet for sheet in at_hand if find_name(sheet.headings, text)]
    if (whole := named(text)) and not set(whole) & set(headed):
        return whole, None
    if headed:
        return headed, wanted
    outer, _, inner = text.rpartition("/")
    if named(outer):
        return named(outer), inner
    # A table says for itself which columns it has.
    tables = [sheet for sheet in at_hand if len(sheet.sample) > 1 or not sheet.name]
    if is_place and not tables and len(at_hand) == 1:
        return at_hand, wanted
    return tables if is_place or len(at_hand) == 1 else [], wanted


def _side_by_side(sheets: list[OpenSheet], file: str) -> OpenSheet:
    if any(len(sheet.sample) > 1 for sheet in sheets):
        raise UsageError(f"--column joins plain arrays of {file}, not tables: {_listed(sheets)}")
    rows = itertools.zip_longest(*((row[0] for row in rows_in(s.pieces)) for s in sheets))
    pieces = iter(lambda: list(itertools.islice(rows, ROWS_AT_ONCE)), [])
    return OpenSheet(Sheet("", pieces, [sheet.name for sheet in sheets]))


def _listed(sheets: Sequence[OpenSheet]) -> str:
    return listed([quoted(sheet.name) for sheet in sheets])


def rows_in(pieces: Iterable[Piece]) -> Iterator[Sequence[object]]:
    for piece in pieces:
        if isinstance(piece, np.ndarray):
            piece = piece.astype(str) if piece.dtype.kind == "S" else piece
            piece = (piece.reshape(len(piece), -1) if piece.ndim > 2 else piece).tolist()
        yield from (row if isinstance(row, list | tuple) else (row,) for row in piece)
