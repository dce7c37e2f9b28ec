"""The rows of a text that is a tally."""

import re
from collections.abc import Hashable

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._basics.units import MIB, format_bytes
from rngbattery._sources.cells.rows import cells_of, comment_pattern
from rngbattery._sources.container.decoding import Text
from rngbattery._sources.numbers import PiecewiseNumbers, takes_text
from rngbattery._sources.tables.column import Column
from rngbattery._sources.tables.layout import Layout
from rngbattery._sources.tally_source import add_count

_LARGEST = 32 * MIB
_GROUPED = re.compile(r"\d{1,3}(?:[,. ']\d{3})*")
_ROUND = re.compile(r"\.000$")
_INTEGER = re.compile(r"0|-?[1-9]\d{0,18}")
_TOTAL = re.compile(r"(?i)(?:grand )?total:?|sum|summe|gesamt")


class Tallied(PiecewiseNumbers):
    """With no column of values, the rows count 0, 1, 2 and so on."""

    dtype = np.dtype(np.uint8)

    def __init__(self, text: Text, layout: Layout) -> None:
        super().__init__(text.content)
        self.form, self._layout = f"{layout.label}; ", layout
        self.tally: dict[Hashable, int] = {}
        rows = self._rows(text)
        counts = [cells[-1] for cells in rows.values()]
        # Counts are whole, so the mark in 1,098 is no decimal comma. That in 98.000 may be a point.
        are_grouped = all(map(_GROUPED.fullmatch, counts)) and not all(map(_ROUND.search, counts))
        for number, (*value, count) in rows.items():
            try:
                self._add(value, re.sub(r"\D", "", count) if are_grouped else count, number)
            except ValueError as complaint:
                raise InputError(f"{self.name}, line {number}: {complaint}.") from None
        # A row of totals makes its column look like one of labels.
        is_text = takes_text(layout.tally[-1].options.law)
        if not is_text and all(_INTEGER.fullmatch(str(value)) for value in self.tally):
            self.tally = {int(str(value)): count for value, count in self.tally.items()}

    def _rows(self, text: Text) -> dict[int, list[str]]:
        """By their line numbers."""
        layout, comment, rows = self._layout, re.compile(comment_pattern()), {}
        for number, line in enumerate(self._lines(text)[layout.line - 1 :], layout.line):
            line = comment.sub(lambda found: "" if found[1] else found[0], line)
            cells = cells_of(line, layout.delimiter) + [""] * len(layout.names)
            if any(row := [cells[index] for index in layout.columns]):
                rows[number] = row
        return rows

    def _lines(self, text: Text) -> list[str]:
        held = bytearray()
        for chunk in map(self._layout.cleaning, text):
            held += chunk
            if len(held) > _LARGEST:
                raise InputError(f"{self.name} is a tally, which may have {format_bytes(_LARGEST)}")
        return held.decode(errors="replace").split("\n")

    def _add(self, cells: list[str], count_cell: str, line: int) -> None:
        *values, counts = self._layout.tally
        count = _number(count_cell, counts)
        if not values:
            add_count(self.tally, len(self.tally), count)
        elif _TOTAL.fullmatch(cells[0]) or not cells[0]:
            if count != sum(self.tally.values()):
                raise ValueError("the row names no value, and is not the sum of those above it")
            self.remarks.note(f"Left out line {line}, which is the total.")
        else:
            as_text = takes_text(counts.options.law) or values[0].notation is None
            add_count(self.tally, cells[0] if as_text else _number(cells[0], values[0]), count)

    def next_piece(self) -> None:
        return None


def _number(cell: str, column: Column) -> int | float | str:
    """Exact if it is an integer, and the cell itself if it is no number."""
    notation = column.notation
    if notation is None or not notation.pattern.fullmatch(cell):
        return cell or "an empty cell"
    if notation.base != 10:
        return int(cell, notation.base) if ":" not in cell else cell
    plain = notation.plain(cell)
    return int(plain) if plain.lstrip("+-").isdigit() and len(plain) < 40 else float(plain)
