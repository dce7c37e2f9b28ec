"""Working out from the start of a text where its numbers are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rngbattery._basics.errors import InputError, UsageError
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.columns import choose_column
from rngbattery._sources.numbers import is_continuous
from rngbattery._sources.text import rows as text_rows
from rngbattery._sources.text.notation import HEX, PLAIN, Notation, notation_of, reads_both_ways
from rngbattery._sources.text.rows import BY_BLANKS, WHOLE_LINE, Row, cells_of, column_of

_ASSIGNMENT = re.compile(r"[^=:]{1,80}[=:]\s*(?=[\w.]{0,40}[\[({])")
_LIST = re.compile(r"\s*(?:[\w.]{1,40}(?=\())?[\[({]")
_MISSING = re.compile(r"(?i)|n/?a|nan|null|none|-|\?|(?-i:[A-Z/0]+[!?])")
_DAMAGED = re.compile(r"[-+.(]?\d[\d.,]{0,60}\S{0,2}\d{0,60}")
BRACKETS = "[](){}"
_ENOUGH_ROWS = 20  # For columns to differ beyond chance.


@dataclass
class Layout:
    line: int = 1  # Where the numbers begin.
    offset: int = 0
    heading: list[Row] = field(default_factory=list)
    notation: Notation = PLAIN
    delimiter: str = BY_BLANKS
    column: int | None = None  # None: every token.
    width: int = 1
    label: str = ""
    brackets: str = ""  # Those that only frame the numbers.
    cells: list[str] = field(default_factory=list)  # Some of those that will be read.


def find_layout(name: str, sample: str, complete: bool, options: ReadOptions) -> Layout:
    rows, comments = text_rows.first_rows(sample, complete)
    if sum(bool(re.match(r" *\[\d+\] +[-\d]", row.text)) for row in rows) > 1:
        raise InputError(f"{name} has R's [1] marks among its numbers: save them with write()")
    body = text_rows.later_half(rows)
    if not body:
        return Layout(notation=HEX if options.format == "hex" else PLAIN)
    layout = _list_layout(rows) or _Table(name, rows, comments, body, options).layout()
    if options.column is not None and layout.column is None and not layout.label:
        raise UsageError(f"--column needs a table, and {name} holds a list")
    if options.format == "hex":
        layout.notation = HEX
    elif "," in layout.notation and reads_both_ways(layout.cells):
        if is_continuous(options.law):
            raise InputError(
                f"{name}: {layout.cells[0]!r} may have a decimal comma or a comma between "
                "thousands. Save the numbers with a decimal point and no other commas."
            )
        layout.notation = Notation(group=",")
    return layout


def _list_layout(rows: Sequence[Row]) -> Layout | None:
    """For a list that was pasted from a program, with its brackets."""

    def tokens(text: str) -> list[str]:
        return re.findall(r"""[^\s,;"']+""", text_rows.without_brackets(text.partition(" #")[0]))

    for index, row in enumerate(rows[:20]):
        lead = _ASSIGNMENT.match(row.text)
        start = lead.end() if lead else 0
        if _LIST.match(row.text, start) and not _is_bracketed_negative(row.text):
            texts = [row.text[start:], *(later.text for later in rows[index + 1 :])]
            cells = [token for text in texts for token in tokens(text)]
            opening = tokens(texts[0])
            notation = notation_of(cells, 0.6)
            if notation and (not opening or notation.pattern.fullmatch(opening[0])):
                if re.search(r"[\])}]\s*[A-Za-z]", texts[0]):  # A title, as "[0, 1) draws".
                    continue
                heading = list(rows[:index])
                return Layout(
                    row.line,
                    row.offset + start,
                    heading,
                    notation,
                    ",",
                    brackets=BRACKETS,
                    cells=cells,
                )
    return None


def _is_bracketed_negative(text: str) -> bool:
    return re.fullmatch(r"\s*\(\d+(?:\.\d*)?\)\s*", text) is not None


class _Table:
    """Rows of cells. One number to a line is the narrowest table."""

    def __init__(
        self,
        name: str,
        rows: list[Row],
        comments: list[Row],
        body: list[str],
        options: ReadOptions,
    ) -> None:
        self.name, self.rows, self.comments, self.options = name, rows, comments, options
        worded = [row.text for row in rows[:100] if re.search(r"[^\W\d_eE]", row.text)]
        header = worded[-1] if len(worded) < len(rows) and worded else ""
        self.delimiter, settled = text_rows.find_delimiter(body, header, is_continuous(options.law))
        self.table = [cells_of(text, self.delimiter) for text in body]
        self.width = text_rows.usual_width(self.table)
        columns = [column_of(self.table, index) for index in range(self.width)]
        self.filled = [index for index, cells in enumerate(columns) if any(cells)]
        self.cells = [cell for cells in self.table for cell in cells if cell]
        least = 0.9 if len(self.table) >= 8 else 0.7
        self.common = settled or notation_of(self.cells, least if self.width > 1 else 0.3)
        if options.format == "hex" and self.common == PLAIN:
            self.common = HEX
        self.notations = {i: self.common or notation_of(columns[i], 0.3) for i in self.filled}
        self.numeric = [index for index, notation in self.notations.items() if notation]
        self.settled = settled

    def layout(self) -> Layout:
        first = self._first_data_row()
        start = self.rows[first]
        heading = self.rows[:first]
        layout = Layout(start.line, start.offset, heading, self.common or PLAIN, self.delimiter)
        if not heading:  # So that empty cells and comments above the first row are seen.
            layout.line, layout.offset = 1, 0
        layout.width, layout.cells = self.width, self.cells
        names, has_header = self._names(heading, start)
        wanted = self.options.column
        if wanted is None and not self._needs_choice(has_header, first):
            layout.column = 0 if self.delimiter == WHOLE_LINE else None
            return layout
        column = choose_column(self.name, names, self.numeric, wanted)
        if column is None:
            layout.label = "all columns, row by row"
            layout.column = 0 if self.delimiter == WHOLE_LINE else None
            return layout
        layout.column, layout.width = column, len(names)
        layout.cells = column_of(self.table, column)
        layout.notation = self.settled or notation_of(layout.cells, 0.3) or PLAIN
        layout.label = f"column {column}" + (f" ({names[column][:40]!r})" if names[column] else "")
        return layout

    def _needs_choice(self, has_header: bool, first: int) -> bool:
        if not self.numeric:
            return False
        if self.width > 1 and (has_header or len(self.numeric) < len(self.filled)):
            return has_header or len(self.rows) - first > 1
        return len(self.numeric) > 1 and self._columns_differ(first)

    def _is_number(self, cell: str, index: int) -> bool:
        notation = self.common or self.notations.get(index)
        return notation is not None and notation.pattern.fullmatch(cell) is not None

    def _numbers_in(self, row: Row) -> list[tuple[str, bool]]:
        """The row's cells that should be numbers, and whether each is one."""
        cells = cells_of(re.sub(r"\s[#%].*", "", row.text), self.delimiter)
        indices = [i for i, cell in enumerate(cells) if cell] if self.common else self.numeric
        cells += [""] * self.width
        return [(cells[i], self._is_number(cells[i], i)) for i in indices]

    def _first_data_row(self) -> int:
        def is_whole(row: Row) -> bool:
            return all(valid for _, valid in self._numbers_in(row))

        first = next((i for i, row in enumerate(self.rows) if is_whole(row)), 0)
        if self._is_numbered_header(first):
            return first + 1
        # A damaged first row must be refused, not taken for a heading.
        while first and self._looks_like_data(self.rows[first - 1]):
            first -= 1
        return first

    def _looks_like_data(self, row: Row) -> bool:
        if re.fullmatch(r"\s*(?:[-+]?\d++(?:[\s,;]+|$))+", row.text):
            return True
        found = self._numbers_in(row)
        numbers = sum(valid or bool(_DAMAGED.fullmatch(cell)) for cell, valid in found)
        missing = sum(not valid and bool(_MISSING.fullmatch(cell)) for cell, valid in found)
        full = len(cells_of(row.text, self.delimiter)) == self.width
        if self._is_under_header(row) and (
            self._holds_a_value(row)
            or (full and self.delimiter != BY_BLANKS and re.search(r"\d", row.text))
        ):
            return True
        if not any(cell for cell, _ in found):  # A title that is padded with delimiters.
            return full and self._is_under_header(row)
        return 2 * numbers > len(found) or numbers + missing == len(found)

    def _is_under_header(self, row: Row) -> bool:
        above = self.rows[: self.rows.index(row)]
        worded = [other.text for other in above if not re.search(r"\d\d", other.text)]
        names = [sum(map(bool, cells_of(text, self.delimiter))) for text in worded]
        return any(len(self.filled) <= count <= self.width + 1 for count in names)

    def _holds_a_value(self, row: Row) -> bool:
        """As in "about 0.511822", but not in "Run 3" or "seed: 12345678"."""
        shortest = max(min(map(len, self.cells)), 5)
        return not re.search("[:=]", row.text) and any(
            len(word) >= shortest and self._is_number(word, 0) for word in row.text.split()
        )

    def _is_numbered_header(self, index: int) -> bool:
        """pandas calls columns that have no names 0, 1, 2."""
        if index + 1 >= len(self.rows):
            return False
        cells, below = (cells_of(row.text, self.delimiter) for row in self.rows[index : index + 2])
        unnamed_index = not cells[0] and below[0] == "0"
        numbered = cells[unnamed_index:] == [str(n) for n in range(len(cells) - unnamed_index)]
        fractions = all("." in cell and len(cell) >= 10 for cell in below)
        return numbered and (unnamed_index or fractions)

    def _names(self, heading: Sequence[Row], start: Row) -> tuple[list[str], bool]:
        """The names of the columns, and whether a header row gives them."""
        needed = max(self.filled, default=0) + 1
        candidates = []
        for row in [*reversed(heading), *(c for c in self.comments[::-1] if c.line < start.line)]:
            names = cells_of(row.text, self.delimiter if self.width > 1 else WHOLE_LINE)
            if self.delimiter == BY_BLANKS and len(names) > self.width:
                names = re.split(r"\s{2,}", row.text.strip())
            if len(names) == self.width - 1 >= 1 and row.text.startswith('"'):  # R's row names.
                names.insert(0, "")
            enough = sum(map(bool, names)) >= max(len(self.filled) - 1, 1)
            padded = len(self.filled) > 1 and not any(names[1:])
            fits = len(names) == self.width or (
                self.delimiter != BY_BLANKS and len(names) >= needed
            )
            if fits and enough and not padded:
                candidates.append((names + [""] * (self.width - len(names)), row in heading))
        wanted = str(self.options.column).strip().casefold()
        named = [c for c in candidates if wanted in (name.casefold() for name in c[0])]
        return (named or candidates or [([""] * self.width, False)])[0]

    def _columns_differ(self, first: int) -> bool:
        """Whether the columns are plainly different things, such as an index and a value."""
        table = [cells_of(row.text, self.delimiter) for row in self.rows[first : first + 100]]
        table = [cells for cells in table if len(cells) == self.width]
        if self.common is None:
            return True
        if len(table) < _ENOUGH_ROWS:
            return False
        try:
            numbers = np.array([[self._value(cells[i]) for i in self.numeric] for cells in table])
        except (ValueError, OverflowError):
            return False
        rising = np.all(numbers[1:] > numbers[:-1], axis=0)
        whole = np.all(numbers == np.floor(numbers), axis=0)
        apart = numbers.max(axis=0).min() < numbers.min(axis=0).max()
        return bool(apart or rising.any() != rising.all() or whole.any() != whole.all())

    def _value(self, cell: str) -> float:
        assert self.common is not None
        base = self.common.base
        return float(self.common.plain(cell) if base == 10 else int(cell, base))
