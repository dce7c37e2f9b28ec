"""The numbers of a container's sheets. Typed arrays need no spelling; other cells become text."""

import csv
import dataclasses
import io
from collections.abc import Iterable, Iterator

import numpy as np

from rngbattery._basics.errors import InputError, UsageError
from rngbattery._model.components.reader import Sheet
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.container.byte_input import ByteInput, PieceFile
from rngbattery._sources.container.npy import pieces_from
from rngbattery._sources.container.stored_array import StoredArray
from rngbattery._sources.numbers import Numbers
from rngbattery._sources.remarks import quoted
from rngbattery._sources.tables.column import WIDEST_TABLE, Column
from rngbattery._sources.tables.data_columns import Choice, choose_columns
from rngbattery._sources.tables.data_sheet import choose_sheet
from rngbattery._sources.tables.open_sheet import ROWS_AT_ONCE, OpenSheet, Piece, rows_in
from rngbattery._sources.text import text_numbers
from rngbattery._sources.typed_numbers import TypedNumbers


def container_numbers(
    sheets: Iterable[Sheet], content: ByteInput, options: ReadOptions, kind: str
) -> Numbers:
    opened = [OpenSheet(sheet) for sheet in sheets]
    sheet, columns = choose_sheet(opened, content.name, options, content.remarks)
    spelling = None if options.format == kind else options.format
    options = dataclasses.replace(options, column=columns or None, format=spelling)
    form = f"{kind} {quoted(sheet.name)}" if sheet.name else kind
    return sheet_numbers(sheet, content, options, form)


def npy_numbers(content: ByteInput, options: ReadOptions) -> Numbers:
    array = StoredArray.from_npy(content)
    is_alone = content.remaining == array.length
    content.finite |= array.length > 2**28  # A pipe is then read to its end, as a file is.
    sheet = OpenSheet(Sheet("", pieces_from(array, content), array.dtype.names or [""]))
    numbers = sheet_numbers(sheet, content, dataclasses.replace(options, format=None), ".npy array")
    if is_alone and isinstance(numbers, TypedNumbers):
        numbers.set_rows(array.shape[0], array)
    return numbers


def sheet_numbers(sheet: OpenSheet, content: ByteInput, options: ReadOptions, form: str) -> Numbers:
    """`form` names what holds the sheet."""
    if not sheet.length:
        raise InputError(f"{content.name} holds no numbers.")
    is_typed = sheet.dtype is not None and options.counts is None
    choice = _typed_columns(sheet, content, options) if is_typed else None
    if choice is None or choice.is_tally:
        text = PieceFile(_as_text(sheet))
        return text_numbers(content.derived(text), "utf-8", options, form, sheet.names)
    if options.format:
        raise UsageError(
            f"--format {options.format} is for text, and {content.name} holds typed numbers"
        )
    numbers = TypedNumbers(sheet, choice.indices, content, options)
    joint = " of" if form.endswith("array") else ":"
    numbers.form = ", ".join(filter(None, [f"{form}{joint} {numbers.form}", choice.label]))
    return numbers


def _typed_columns(sheet: OpenSheet, content: ByteInput, options: ReadOptions) -> Choice | None:
    """No indices stand for all. None if the chosen fields of records are not numbers."""
    first, fields = np.asarray(sheet.first[0]), sheet.dtype and sheet.dtype.names
    is_table = first.ndim == 2 or bool(fields)
    if options.columns and not is_table and not (any(sheet.names) and first.ndim == 1):
        shape = f"{first.ndim} dimension{'s' * (first.ndim > 1)}"
        raise UsageError(f"--column needs a table, and {content.name} holds an array of {shape}")
    is_run = not fields and (sheet.width > WIDEST_TABLE or sheet.length == 1)
    if not is_table or (is_run and options.columns in ((), ("all",))):
        return Choice((), "row by row" * (first.ndim > 1 and sheet.length > 1))
    columns = sheet.columns(options)
    columns += [Column("", [], options)] * (sheet.width - len(columns))
    choice = choose_columns(content.name, columns, options, content.remarks)
    if fields:
        types = [first.dtype[index] for index in choice.indices]
        return choice if all(each.kind in "buifc" for each in types) else None
    return choice._replace(indices=()) if choice.indices == tuple(range(sheet.width)) else choice


def _as_text(sheet: OpenSheet) -> Iterator[bytes]:
    """Cells are spelled out, so that headings, labels and hex are read as in any other table."""
    width, empty = max(sheet.width, len(sheet.names), 1), '""' if sheet.names else ""
    for piece in sheet.pieces:
        for start in range(0, len(piece), ROWS_AT_ONCE):
            lines = _lines_of(piece[start : start + ROWS_AT_ONCE], width, empty)
            yield lines.encode(errors="replace")


def _lines_of(piece: Piece, width: int, empty: str) -> str:
    cells: Iterable[object] = piece
    if set(map(type, piece)) != {str}:
        rows = list(rows_in([piece]))
        if width > 1 or max(map(len, rows)) > 1:
            text = io.StringIO()
            # A short row is filled, so that its tabs show.
            filled = ([*row, *[None] * (width - len(row))] for row in rows)
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(filled)
            return text.getvalue()
        cells = [empty if not row or row[0] is None else row[0] for row in rows]
    return "\n".join(map(str, cells)) + "\n"  # Lone cells need no quotes.
