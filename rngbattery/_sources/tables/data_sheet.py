"""Choosing the data among the arrays and tables of a container."""

import itertools
from collections.abc import Sequence

from rngbattery._basics.errors import InputError, UsageError, suggestion
from rngbattery._basics.printable import printable
from rngbattery._model.components.reader import Sheet
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.remarks import Remarks, listed, quoted
from rngbattery._sources.tables.column import Column
from rngbattery._sources.tables.data_columns import find_name, likeliest_draws
from rngbattery._sources.tables.open_sheet import HEADING_ROWS, ROWS_AT_ONCE, OpenSheet, rows_in

_SMALL = 10  # Beside a sheet of many values, one of so few holds settings.


def choose_sheet(
    sheets: list[OpenSheet], file: str, options: ReadOptions, remarks: Remarks
) -> tuple[OpenSheet, tuple[str | int, ...]]:
    """The sheet, and what is left of --column to choose within it."""
    sheets = [sheet for sheet in sheets if sheet.length]
    if not sheets:
        raise InputError(f"{file} holds no array or table of numbers")
    if not options.columns:
        return _by_default(sheets, file, options, remarks), ()
    within: list[str | int] = []
    if options.columns == ("all",) and all(sheet.width == 1 for sheet in sheets):
        chosen = _likeliest(sheets, options, remarks) or sheets
    else:
        chosen, within = _by_name(sheets, file, options.columns)
    if len(chosen) > 1:
        return _side_by_side(chosen, file), tuple(range(len(chosen)))
    return chosen[0], tuple(within)


def _by_default(
    sheets: list[OpenSheet], file: str, options: ReadOptions, remarks: Remarks
) -> OpenSheet:
    candidates = _likeliest(sheets, options, remarks)
    if len(candidates) != 1:
        raise InputError(
            f"{file} holds several arrays or tables: {_listed(candidates or sheets)}. "
            "Choose one with --column NAME, or a column of one with --column NAME/COLUMN."
        )
    return candidates[0]


def _likeliest(sheets: list[OpenSheet], options: ReadOptions, remarks: Remarks) -> list[OpenSheet]:
    if len(sheets) == 1:
        return sheets
    described = {sheet: sheet.columns(options) for sheet in sheets}
    sizes = {sheet: _draws_among(sheet, columns) for sheet, columns in described.items()}
    if max(sizes.values()) <= _SMALL and any(sheet.length > 5 * _SMALL for sheet in sheets):
        return sheets  # The data is in none of the known spellings.
    least = min(_SMALL, max(sizes.values()) / 5)
    candidates = [sheet for sheet in sheets if sizes[sheet] > least]
    irregular = [sheet for sheet in candidates if not all(c.is_orderly for c in described[sheet])]
    if irregular and candidates[-1] in irregular:  # As in a table, counters stand before the data.
        candidates = irregular
    if others := [sheet for sheet in sheets if sheet not in candidates]:
        remarks.note(f"Left out as settings, notes or counters: {_listed(others)}.")
    return candidates


def _draws_among(sheet: OpenSheet, columns: list[Column]) -> int:
    """How many of the first cells may be draws. Notes, counters and clocks are none."""
    if sheet.dtype is not None and sheet.dtype.kind == "c":
        return sheet.length  # To be refused, and not passed over.
    if len(columns) == 1 and columns[0].is_counter:
        return 0
    judged = columns
    if not sheet.names and sheet.dtype is None:
        starts = (min(len(column.cells) // 2, HEADING_ROWS) for column in columns)
        judged = [
            Column(c.name, c.cells[i:], c.options) for c, i in zip(columns, starts, strict=True)
        ]
    return sum(len(columns[index].cells) for index in likeliest_draws(judged)[0])


def _by_name(
    sheets: list[OpenSheet], file: str, columns: Sequence[str | int]
) -> tuple[list[OpenSheet], list[str | int]]:
    """The sheets that `columns` name, and the columns that they name within those."""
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
    tables = [sheet for sheet in at_hand if sheet.width > 1 or not sheet.name]
    if is_place and not tables and len(at_hand) == 1:
        return at_hand, wanted
    return tables if is_place or len(at_hand) == 1 else [], wanted


def _side_by_side(sheets: list[OpenSheet], file: str) -> OpenSheet:
    if any(sheet.width > 1 for sheet in sheets):
        raise UsageError(f"--column joins plain arrays of {file}, not tables: {_listed(sheets)}")
    rows = itertools.zip_longest(*((row[0] for row in rows_in(s.pieces)) for s in sheets))
    pieces = iter(lambda: list(itertools.islice(rows, ROWS_AT_ONCE)), [])
    return OpenSheet(Sheet("", pieces, [sheet.name for sheet in sheets]))


def _listed(sheets: Sequence[OpenSheet]) -> str:
    return listed([quoted(sheet.name) for sheet in sheets])
