"""The numbers of a container that a Reader has opened: which sheet, and then which cells."""

import csv
import dataclasses
import functools
import io
import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from rngbattery._basics.errors import (
    BatteryError,
    InputError,
    UsageError,
    describe_exception,
    suggestion,
)
from rngbattery._basics.printable import printable
from rngbattery._model.components.reader import Reader, Sheet
from rngbattery._model.resolution import Resolution
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.columns import find_name
from rngbattery._sources.cells.roles import SAMPLE_ROWS, Column, data_columns
from rngbattery._sources.cells.typed import chosen_from
from rngbattery._sources.container.byte_stream import ByteStream, PieceFile
from rngbattery._sources.numbers import Numbers, PiecewiseNumbers, describe_type, working_type
from rngbattery._sources.remarks import quoted
from rngbattery._sources.text import text_numbers

_Piece = np.ndarray | Sequence[object]

_HEADING_ROWS = 20
_SMALL = 10  # Beside a sheet of many values, one of so few holds settings.
_ROWS_AT_ONCE = 2**12
_SHOWN = 12


class _Opened:
    """A sheet whose first rows have been looked at."""

    def __init__(self, sheet: Sheet, pieces: Iterator[_Piece]) -> None:
        self.name, self.names = str(sheet.name), [str(name) for name in sheet.columns]
        self._first: list[_Piece] = []
        while (
            sum(map(len, self._first)) < SAMPLE_ROWS and (piece := next(pieces, None)) is not None
        ):
            self._first += [piece] if len(piece) else []
        self.pieces = itertools.chain(self._first, pieces)
        first = self._first[0] if self._first else None
        is_typed = isinstance(first, np.ndarray) and first.dtype.kind not in "OSUV"
        self.typed: np.ndarray | None = first if is_typed else None  # type: ignore[assignment]
        self.length = sum(map(len, self._first))

    @functools.cached_property
    def sample(self) -> list[Column]:
        pieces = (piece[:SAMPLE_ROWS] for piece in self._first)
        rows = [row[:100] for row in itertools.islice(_rows_in(pieces), SAMPLE_ROWS)]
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


def numbers_by(reader: Reader, stream: ByteStream, options: ReadOptions) -> Numbers:
    file = stream.as_seekable_file() if reader.seeks else stream.as_file()

    def guarded(items: Iterable[_Piece | Sheet]) -> Iterator:
        try:
            yield from items
        except Exception as error:
            if stream.patience.exhausted:  # The file was cut off by the clock.
                return
            if isinstance(error, BatteryError) and stream.name in str(error):
                raise
            plain = isinstance(error, ValueError) and str(error)
            reason = printable(" ".join((plain or describe_exception(error)).split())[:300])
            raise InputError(f"cannot read {stream.name} as {reader.name}: {reason}") from error

    def all_sheets() -> Iterator[Sheet]:
        yield from reader.sheets(file)

    def pieces_of(sheet: Sheet) -> Iterator[_Piece]:
        for piece in guarded(sheet.pieces):
            if isinstance(piece, str):
                stream.remarks.note(piece)
            else:
                yield piece

    sheets = [_Opened(sheet, pieces_of(sheet)) for sheet in guarded(all_sheets())]
    return _numbers_among([sheet for sheet in sheets if sheet.length], stream, options, reader.name)


def table_numbers(sheet: Sheet, name: str, options: ReadOptions, form: str) -> Numbers:
    """For a table in memory."""
    stream = ByteStream(io.BytesIO(), name, finite=True)
    return _numbers_among([_Opened(sheet, iter(sheet.pieces))], stream, options, form)


def _numbers_among(
    sheets: list[_Opened], stream: ByteStream, options: ReadOptions, form: str
) -> Numbers:
    if not sheets:
        raise InputError(f"{stream.name} holds no array or table of numbers")
    if options.columns:
        chosen, wanted = _by_name(sheets, stream.name, options.columns)
    else:
        chosen, wanted = [_by_default(sheets, stream, options)], []
    if len(chosen) > 1:
        chosen, wanted = [_side_by_side(chosen, stream.name)], ["all"]
    sheet = chosen[0]
    declared = None if options.format == form else options.format
    options = dataclasses.replace(options, column=tuple(wanted) or None, format=declared)
    form = f"{form} {quoted(sheet.name)}" if sheet.name else form
    if sheet.typed is None:
        text = stream.derived(
            PieceFile(_as_text(sheet.pieces, max(len(sheet.sample), len(sheet.names))))
        )
        return text_numbers(text, "utf-8", options, form, sheet.names)
    if declared:
        raise UsageError(f"--format {declared} is for text, and {stream.name} holds typed numbers")
    flat = _Flat(sheet, stream, form)
    return chosen_from(flat, (sheet.length, *sheet.typed.shape[1:]), options, sheet.names)


def _by_default(sheets: list[_Opened], stream: ByteStream, options: ReadOptions) -> _Opened:
    if len(sheets) == 1:
        return sheets[0]
    sizes = [sheet.values_in_sample(options) for sheet in sheets]
    least = min(_SMALL, max(sizes) / 5)
    candidates = [sheet for sheet, size in zip(sheets, sizes, strict=True) if size > least]
    irregular = [sheet for sheet in candidates if not all(c.is_orderly for c in sheet.sample)]
    if irregular and candidates[-1] in irregular:  # As in a table, counters stand before the data.
        candidates = irregular
    if len(candidates) != 1:
        raise InputError(
            f"{stream.name} holds several arrays or tables: {_listed(candidates or sheets)}. "
            "Choose one with --column NAME, or a column of one with --column NAME/COLUMN."
        )
    others = [sheet for sheet in sheets if sheet is not candidates[0]]
    stream.remarks.note(f"Left out as settings, notes or counters: {_listed(others)}.")
    return candidates[0]


def _by_name(
    sheets: list[_Opened], file: str, columns: Sequence[str | int]
) -> tuple[list[_Opened], list[str | int]]:
    """The sheets that `columns` name, and the columns that they name within those."""
    if list(columns) == ["all"] and all(len(sheet.sample) == 1 for sheet in sheets):
        return [sheet for sheet in sheets if sheet.length > 1] or sheets, []
    chosen: list[_Opened] = []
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
    wanted: str | int, sheets: list[_Opened], at_hand: list[_Opened]
) -> tuple[list[_Opened], str | int | None]:
    """The sheets that `wanted` may mean, and the column of theirs if it means one."""

    def named(name: str) -> list[_Opened]:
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


def _side_by_side(sheets: list[_Opened], file: str) -> _Opened:
    if any(len(sheet.sample) > 1 for sheet in sheets):
        raise UsageError(f"--column joins plain arrays of {file}, not tables: {_listed(sheets)}")
    rows = itertools.zip_longest(*((row[0] for row in _rows_in(s.pieces)) for s in sheets))
    pieces = iter(lambda: list(itertools.islice(rows, _ROWS_AT_ONCE)), [])
    return _Opened(Sheet("", (), [sheet.name for sheet in sheets]), pieces)


def _listed(sheets: Sequence[_Opened]) -> str:
    return ", ".join(quoted(sheet.name) for sheet in sheets[:_SHOWN]) + ", ..." * (
        len(sheets) > _SHOWN
    )


def _rows_in(pieces: Iterable[_Piece]) -> Iterator[Sequence[object]]:
    for piece in pieces:
        if isinstance(piece, np.ndarray):
            piece = piece.astype(str) if piece.dtype.kind == "S" else piece
            piece = (piece.reshape(len(piece), -1) if piece.ndim > 2 else piece).tolist()
        yield from (row if isinstance(row, list | tuple) else (row,) for row in piece)


def _as_text(pieces: Iterable[_Piece], width: int) -> Iterator[bytes]:
    """Cells are spelled out, so that headings, labels and hex are read as in any other table."""
    rows = _rows_in(pieces)
    while some := list(itertools.islice(rows, _ROWS_AT_ONCE)):
        text = io.StringIO()
        # A row of nothing is a blank line. A short one is filled, so that its tabs show.
        padded = ([*row, *[None] * (width - len(row))] if len(row) < width else row for row in some)
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
            row if width > 1 or row[0] is not None else () for row in padded
        )
        yield text.getvalue().encode(errors="replace")


class _Flat(PiecewiseNumbers):
    def __init__(self, sheet: _Opened, stream: ByteStream, form: str) -> None:
        super().__init__()
        assert sheet.typed is not None
        self._arrays, self._stream, stored = sheet.pieces, stream, sheet.typed.dtype
        self.name, self.dtype, self.remarks = (
            stream.name,
            working_type(stored, stream.name),
            stream.remarks,
        )
        self.finite, self.repeatable = stream.finite, stream.repeatable
        self.resolution = Resolution(2) if stored.kind == "b" else None
        self.form = f"{form}: {describe_type(stored)}"

    def next_piece(self) -> np.ndarray | None:
        piece = next(self._arrays, None)
        return None if piece is None else np.asarray(piece, self.dtype).ravel()

    def close(self) -> None:
        self._stream.close()
