"""Where the values of a table begin, and what its columns are called."""

import re
from collections.abc import Sequence

import numpy as np

from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells import rows as text_rows
from rngbattery._sources.cells.columns import find_name
from rngbattery._sources.cells.fragments import is_cut_start
from rngbattery._sources.cells.roles import ITEM, WIDEST_TABLE, Column
from rngbattery._sources.cells.rows import BY_BLANKS, WHOLE_LINE, Row, cells_of, column_of
from rngbattery._sources.numbers import takes_text
from rngbattery._sources.spelling.base import Spelling
from rngbattery._sources.spelling.choosing import spelling_of
from rngbattery._sources.spelling.labels import MISSING
from rngbattery._sources.spelling.notation import notation_of

_DAMAGED = re.compile(r"[-+.(]?\d[\d.,]{0,60}\S{0,2}\d{0,60}")
_ENOUGH_ROWS = 20
MOST_CELLS = 5000  # From which a spelling is chosen.


class Table:
    """The first rows of a text, with their later half as the model of a row of values."""

    def __init__(self, rows: Sequence[Row], options: ReadOptions) -> None:
        self._rows, self._options = rows, options
        worded = [row.text for row in rows[:100] if re.search(r"[^\W\d_eE]", row.text)]
        header = worded[-1] if len(worded) < len(rows) and worded else ""
        body = text_rows.later_half(rows)
        body = text_rows.rows_like(header, rows, body) or body
        self.delimiter, self.notation = text_rows.find_delimiter(body, header, options)
        self._body = [cells_of(text, self.delimiter) for text in body]
        self.width = text_rows.usual_width(self._body)
        self._cells = [cell for cells in self._body for cell in cells if cell][:MOST_CELLS]
        columns = [column_of(self._body, index) for index in range(min(self.width, WIDEST_TABLE))]
        self._filled = [index for index, cells in enumerate(columns) if any(cells)]
        # One spelling for all columns judges the cells of a row of any width.
        self._common: Spelling | None = None
        if self.notation or len(body) < 8 or self.width == 1 or notation_of(self._cells):
            self._common = self._spelling(self._cells)
        spellings = {
            index: self._common or self._spelling(columns[index]) for index in self._filled
        }
        self._spellings = {index: spelling for index, spelling in spellings.items() if spelling}
        self._lists = {i for i in spellings if not spellings[i] and Column("", columns[i]).items}

    def begins_with_a_fragment(self) -> bool:
        first = cells_of(self._rows[0].text, self.delimiter)
        if self._is_numbered_header(0) or len(self._rows) < _ENOUGH_ROWS:
            return False
        below = [cells_of(row.text, self.delimiter) for row in self._rows[1:]]
        lost = self.width - len(first)
        if lost > 0 and all(len(cells) == self.width for cells in self._body[:-1]):
            return self._is_value(first[-1], self.width - 1)
        return bool(first[0]) and is_cut_start(first[0], column_of(below, 0)[:-1])

    def first_row_of_values(self, start: int) -> int:
        def is_whole(row: Row) -> bool:
            return all(valid for _, valid in self._values_in(row))

        rows = self._rows
        first = next((i for i in range(start, len(rows)) if is_whole(rows[i])), start)
        if self._is_numbered_header(first) or self._stands_apart(first):
            return first + 1
        # A damaged first row must be refused, not taken for a heading.
        while first > start and self._looks_like_data(first - 1):
            first -= 1
        return first

    def names(self, above: Sequence[Row], comments: Sequence[Row]) -> list[str]:
        """From the nearest row above the values that fits. It may name columns that end early."""
        needed = max(self._filled, default=0) + 1
        unmarked = [
            text for row in comments[::-1] for text in (row.text.lstrip("#%/ \t"), row.text)
        ]
        candidates = []
        for text in [*(row.text for row in reversed(above)), *unmarked]:
            names = cells_of(text, self.delimiter if self.width > 1 else WHOLE_LINE)
            if self.delimiter == BY_BLANKS and len(names) > self.width:
                names = re.split(r"\s{2,}", text.strip())
            if len(names) == self.width - 1 >= 1 and self._has_row_names(text):
                names.insert(0, "")
            enough = sum(map(bool, names)) >= max(len(self._filled) - 1, 1)
            padded = len(self._filled) > 1 and not any(names[1:])
            fits = len(names) == self.width or (
                self.delimiter != BY_BLANKS and len(names) >= needed
            )
            if fits and enough and not padded:
                candidates.append(names + [""] * (self.width - len(names)))
        wanted = [name for name in self._options.columns if isinstance(name, str)]
        named = [names for names in candidates if any(find_name(names, name) for name in wanted)]
        in_heading = candidates if above or self._options.columns else []
        return (named or in_heading or [[""] * self.width])[0]

    def _has_row_names(self, header: str) -> bool:
        """R and pandas print a column of row numbers with no name above it."""
        return header.startswith(('"', " ")) or (
            self.delimiter != BY_BLANKS and self._body[-1][0] == str(len(self._rows) - 1)
        )

    def _spelling(self, cells: Sequence[str]) -> Spelling | None:
        return spelling_of(cells, self._options, self.notation)

    def _is_value(self, cell: str, index: int) -> bool:
        if index in self._lists:
            return notation_of(re.findall(ITEM, cell)) is not None
        spelling = self._common or self._spellings.get(index)
        return spelling is not None and spelling.fits(cell)

    def _values_in(self, row: Row) -> list[tuple[str, bool]]:
        """The row's cells that should be values, and whether each is one."""
        cells = cells_of(row.text, self.delimiter)[:MOST_CELLS]
        filled = [index for index, cell in enumerate(cells) if cell]
        indices = filled if self._common else sorted({*self._spellings, *self._lists})
        cells += [""] * self.width
        return [(cells[i], self._is_value(cells[i], i)) for i in indices]

    def _looks_like_data(self, index: int) -> bool:
        row = self._rows[index]
        if self._is_numbered_header(index):
            return False
        if re.fullmatch(r"\s*(?:[-+]?\d++(?:[\s,;]+|$))+", row.text):
            return True
        found = self._values_in(row)
        # An impossible draw is a finding, and must reach the law.
        if takes_text(self._options.law):
            return len(found) == self.width and self._is_shaped_like_a_value(found[-1][0])
        values = sum(valid or bool(_DAMAGED.fullmatch(cell)) for cell, valid in found)
        missing = sum(not valid and bool(MISSING.fullmatch(cell)) for cell, valid in found)
        full = len(cells_of(row.text, self.delimiter)) == self.width
        if self._is_under_header(index) and (
            self._holds_a_value(row)
            or (full and self.delimiter != BY_BLANKS and re.search(r"\d", row.text))
        ):
            return True
        if not any(cell for cell, _ in found):  # A title that is padded with delimiters.
            return full and self._is_under_header(index)
        return 2 * values > len(found) or values + missing == len(found)

    def _is_shaped_like_a_value(self, cell: str) -> bool:
        return set(map(len, self._cells)) == {len(cell)} and not cell.isalpha()

    def _is_under_header(self, index: int) -> bool:
        worded = [row.text for row in self._rows[:index] if not re.search(r"\d\d", row.text)]
        names = [sum(map(bool, cells_of(text, self.delimiter))) for text in worded]
        return any(len(self._filled) <= count <= self.width + 1 for count in names)

    def _holds_a_value(self, row: Row) -> bool:
        """As in "about 0.511822", but not in "Run 3" or "seed: 12345678"."""
        shortest = max(min(map(len, self._cells), default=0), 5)
        return not re.search("[:=]", row.text) and any(
            len(word) >= shortest and self._is_value(word, 0) for word in row.text.split()
        )

    def _stands_apart(self, index: int) -> bool:
        """Whether a row of numbers lies far from all below it, as a count or a year does."""
        options, rows = self._options, self._rows[index:]
        if len(rows) < 2 * _ENOUGH_ROWS or options.law is not None or options.range or options.bits:
            return False
        table = [cells_of(row.text, self.delimiter) for row in rows]
        for place, cell in enumerate(table[0]):
            below = Column("", column_of(table[1:], place))
            if below.notation is None or not len(below.numbers):
                return False
            low, high = np.nanmin(below.numbers), np.nanmax(below.numbers)
            if not (
                cell.isdigit() and high < np.inf and below.notation.value(cell) > 3 * high - 2 * low
            ):
                return False
        return True

    def _is_numbered_header(self, index: int) -> bool:
        """pandas calls columns that have no names 0, 1, 2. If 0 is a value too, it is harmless."""
        cells = cells_of(self._rows[index].text, self.delimiter)
        numbers = cells[not cells[0] :]
        if numbers != [str(n) for n in range(len(numbers))] or index + 1 == len(self._rows):
            return False
        below = [cells_of(row.text, self.delimiter) for row in self._rows[index + 1 :]]
        if (not cells[0] or len(cells) < len(below[0])) and below[0][0] == "0":
            return True
        if all("." in cell and len(cell) >= 10 for cell in below[0]):
            return True
        low = self._options.range[0] if self._options.range else 0 if self._options.bits else 1
        counts_on = len(cells) == 1 and Column("", column_of(below[:40], 0)).is_orderly
        unique = len(below) >= _ENOUGH_ROWS and cells not in below and not counts_on
        return unique and len(cells) == self.width and (len(cells) > 1 or low > 0)
