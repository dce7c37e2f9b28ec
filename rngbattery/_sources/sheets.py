"""The numbers of a container's sheets. Typed arrays need no spelling; other cells become text."""

import csv
import dataclasses
import io
from collections.abc import Iterable, Iterator

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._model.components.reader import Sheet
from rngbattery._model.resolution import Resolution
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.sheets import ROWS_AT_ONCE, OpenSheet, Piece, choose_sheet, rows_in
from rngbattery._sources.cells.typed import chosen_from
from rngbattery._sources.container.byte_input import ByteInput, PieceFile
from rngbattery._sources.numbers import Numbers, PiecewiseNumbers, describe_type, working_type
from rngbattery._sources.remarks import quoted
from rngbattery._sources.text import text_numbers


def sheet_numbers(
    sheets: Iterable[Sheet], content: ByteInput, options: ReadOptions, form: str
) -> Numbers:
    """`form` names the kind of container."""
    opened = [OpenSheet(sheet) for sheet in sheets]
    sheet, columns = choose_sheet(opened, content.name, options, content.remarks)
    spelling = None if options.format == form else options.format
    options = dataclasses.replace(options, column=columns or None, format=spelling)
    form = f"{form} {quoted(sheet.name)}" if sheet.name else form
    if sheet.typed is None:
        text = _as_text(sheet.pieces, max(len(sheet.sample), len(sheet.names), 1))
        return text_numbers(content.derived(PieceFile(text)), "utf-8", options, form, sheet.names)
    if spelling:
        raise UsageError(f"--format {spelling} is for text, and {content.name} holds typed numbers")
    flat = _Flat(sheet.pieces, sheet.typed.dtype, content, form)
    return chosen_from(flat, (sheet.length, *sheet.typed.shape[1:]), options, sheet.names)


def _as_text(pieces: Iterable[Piece], width: int) -> Iterator[bytes]:
    """Cells are spelled out, so that headings, labels and hex are read as in any other table."""
    for piece in pieces:
        for start in range(0, len(piece), ROWS_AT_ONCE):
            yield _lines_of(piece[start : start + ROWS_AT_ONCE], width).encode(errors="replace")


def _lines_of(piece: Piece, width: int) -> str:
    cells: Iterable[object] = piece
    if set(map(type, piece)) != {str}:
        rows = list(rows_in([piece]))
        if width > 1 or max(map(len, rows)) > 1:
            text = io.StringIO()
            # A short row is filled, so that its tabs show.
            filled = ([*row, *[None] * (width - len(row))] for row in rows)
            writer = csv.writer(text, delimiter="\t", lineterminator="\n")
            writer.writerows(() if row == [None] else row for row in filled)
            return text.getvalue()
        cells = ["" if not row or row[0] is None else row[0] for row in rows]
    return "\n".join(map(str, cells)) + "\n"  # Lone cells need no quotes.


class _Flat(PiecewiseNumbers):
    def __init__(
        self, arrays: Iterator[Piece], stored: np.dtype, content: ByteInput, form: str
    ) -> None:
        super().__init__()
        self._arrays, self._content = arrays, content
        self.name, self.dtype = content.name, working_type(stored, content.name)
        self.finite, self.repeatable = content.finite, content.repeatable
        self.resolution = Resolution(2) if stored.kind == "b" else None
        self.form, self.remarks = f"{form}: {describe_type(stored)}", content.remarks

    def next_piece(self) -> np.ndarray | None:
        piece = next(self._arrays, None)
        return None if piece is None else np.asarray(piece, self.dtype).ravel()

    def close(self) -> None:
        self._content.close()
