"""The chosen cells of a text, chunk by chunk, once its layout is known."""

import re
from collections.abc import Iterator

import numpy as np

from rngbattery._basics.units import counted
from rngbattery._sources.cells.fragments import is_cut_end
from rngbattery._sources.cells.rows import BY_BLANKS, LONGEST_ROW, comment_pattern
from rngbattery._sources.cells.spans import COLUMN, END, LINE, BadLine, Cells
from rngbattery._sources.cells.splitting import Splitter
from rngbattery._sources.container.decoding import Text
from rngbattery._sources.numbers import cells_per_draw
from rngbattery._sources.remarks import quoted
from rngbattery._sources.spelling.description import ITEM
from rngbattery._sources.tables.layout import Layout

_LONG_RUN = 2**13  # Such a cell is passed on in parts, or refused.
_SUMMARY_ROW = re.compile(rb'(?im)^[ \t,;"]{0,9}(total|sum|summe|gesamt|mean|average)[:"]*[\s,;]')


class Scanner:
    def __init__(self, text: Text, layout: Layout) -> None:
        self._text, self._layout, self._remarks = text, layout, text.content.remarks
        self._in_columns, self._line = bool(layout.columns), layout.line
        is_draw = cells_per_draw(layout.values.options.law) > 1 and not layout.spelling.runs_on
        self._draw_width = layout.row_width if is_draw and layout.row_width != 1 else None
        marks = layout.spelling.marks
        self._comment_marks = set("#%/`") - set(marks)
        self._comment = re.compile(comment_pattern(marks, self._in_columns).encode())
        if self._in_columns and layout.delimiter.strip(" \n"):
            marks = marks.replace('"', "")  # Values that hold a quote are then quoted themselves.
        elif layout.delimiter != BY_BLANKS and not layout.spelling.runs_on:
            marks += " " * any(
                " " in cell and layout.values.fits(cell) for cell in layout.values.cells
            )
        self._splitter = Splitter(layout.delimiter, self._in_columns, marks)
        self._places = np.full(len(layout.names), -1)  # Of each column among the chosen.
        self._places[list(layout.columns)] = range(len(layout.columns))

    def __iter__(self) -> Iterator[Cells]:
        rest, strays = b"", int(self._layout.stray_first)
        for chunk in self._chunks():
            text = self._without_comments(rest + chunk)
            cells, rest = self._splitter.split(text, self._line)
            self._line += text.count(b"\n", 0, len(text) - len(rest))
            if self._text.ended and not rest:
                cells = self._without_bad_end(cells, text)
            if len(cells.spans):
                cells, strays = self._values_among(cells).only(slice(strays, None)), 0
            if len(cells.spans):
                yield cells
            if not self._in_columns and len(rest) > _LONG_RUN:
                cut = (len(rest) - 1) & -8  # Whole bytes, in base64 too.
                yield Cells.of([rest[:cut]], self._line)
                rest = rest[cut:]
            if len(rest) > LONGEST_ROW:
                raise BadLine(
                    self._line, "a row may have 1 MiB; this is longer, or has an open quote"
                )
        if rest:
            raise BadLine(self._line, "a quote is never closed")

    def _chunks(self) -> Iterator[bytes]:
        layout, above = self._layout, self._layout.line - 1
        worded = [line for line in layout.heading[:4] if re.search("[G-Zg-z]", line)]
        heading = [f"\n{line}\n".encode() for line in worded if layout.spelling.printed]
        is_by_words = not layout.columns and not layout.spelling.runs_on
        for chunk in map(layout.cleaning, self._text):
            *_, chunk = chunk.split(b"\n", above)
            above = 0
            if len(layout.names) == 1 and layout.names[0] and b"\n\n" in chunk:
                blank = len(re.findall(rb"(?m)^\n", chunk.rstrip(b"\n")))
                self._remarks.count("blank line", blank)
            for line in heading:  # Files were joined, or a device started again.
                if line[1:] in chunk and line in (lines := b"\n" + chunk):
                    chunk = lines.replace(line, b"\n\n")[1:]
                    self._remarks.note("Left out lines that repeat the heading.")
            if is_by_words and b'"' in chunk and '"' not in layout.spelling.marks:
                chunk = chunk.replace(b'""', b"NA")
            yield chunk

    def _without_comments(self, text: bytes) -> bytes:
        def removed(found: re.Match[bytes]) -> bytes:
            if not found[1]:
                return found[0]
            if found.end() == len(text):  # It goes on in the next chunk.
                return b" " + found[1]
            self._remarks.count("comment", 1)
            return b""

        may_have_one = any(mark.encode() in text for mark in self._comment_marks)
        return self._comment.sub(removed, text) if may_have_one else text

    def _values_among(self, cells: Cells) -> Cells:
        lines, columns = cells.spans[:, LINE], cells.spans[:, COLUMN]
        if self._in_columns:
            cells = self._in_chosen_columns(cells)
        elif self._layout.delimiter != BY_BLANKS:
            skipped = np.flatnonzero(np.diff(columns) > 1)
            skipped = skipped[lines[skipped] == lines[skipped + 1]]
            self._count_gaps(lines[skipped], columns[skipped + 1] - columns[skipped] - 1)
        if self._in_columns or not self._layout.spelling.runs_on:
            gaps = self._layout.values.gaps_among(cells)
            self._count_gaps(cells.spans[gaps, LINE], gaps)
            cells = cells.only(~gaps) if gaps.any() else cells
        if self._layout.nested:
            lists = [re.findall(ITEM.encode(), word) for word in cells.words()]
            lines = np.repeat(cells.spans[:, LINE], list(map(len, lists)))
            cells = Cells.of([item for items in lists for item in items], lines)
        if self._draw_width:
            lines, counts = np.unique(cells.spans[:, LINE], return_counts=True)
            _refuse_widths(lines[counts != self._draw_width], self._draw_width)
        return cells

    def _in_chosen_columns(self, cells: Cells) -> Cells:
        lines, columns = cells.spans[:, LINE], cells.spans[:, COLUMN]
        ends = np.flatnonzero(np.append(lines[1:] != lines[:-1], True))
        _refuse_widths(lines[ends[self._is_of_wrong_width(columns[ends])]], len(self._places))
        places, wanted = self._places[columns], len(self._layout.columns)
        chosen = np.flatnonzero(places >= 0)
        if len(chosen) < wanted * len(ends):
            lacking = wanted - np.diff(np.searchsorted(chosen, ends, "right"), prepend=0)
            self._count_gaps(lines[ends][lacking > 0], lacking)
        if list(self._layout.columns) != sorted(self._layout.columns):
            chosen = chosen[np.lexsort([places[chosen], lines[chosen]])]
        return cells._replace(spans=cells.spans.take(chosen, axis=0))

    def _is_of_wrong_width(self, last_columns: np.ndarray) -> np.ndarray:
        """Between blanks, nothing tells which cell a short row lacks."""
        excess = last_columns + 1 - len(self._places)
        return excess != 0 if self._layout.delimiter == BY_BLANKS else excess > 0

    def _count_gaps(self, lines: np.ndarray, counts: np.ndarray) -> None:
        if len(lines):
            self._remarks.count("empty or NA cell", int(counts.sum()), int(lines[0]))

    def _without_bad_end(self, cells: Cells, text: bytes) -> Cells:
        """A spreadsheet's last row may be a total, and a log's last line cut short."""
        found = list(_SUMMARY_ROW.finditer(text, max(len(text) - 4096, 0)))
        if self._in_columns and 0 < len(found) <= 3 and text.count(b"\n", 0, found[0].start()) > 3:
            line = self._line - text.count(b"\n", found[0].start())
            raise BadLine(line, f"the row {found[0][1].decode()!r} is a summary: remove it")
        line = self._line - 1
        row = cells.only(cells.spans[:, LINE] == line)
        if not self._text.ends_in_mid_line or len(row.spans) in (0, len(cells.spans)):
            return cells
        if not self._is_cut(row):
            return cells
        is_words = not self._layout.spelling.fits(row.word(0))
        if self._in_columns or self._draw_width or len(row.spans) == 1 or is_words:
            shown = quoted(text.split(b"\n")[-2].decode(errors="replace"))
            self._remarks.note(f"Left out line {line} ({shown}), which is cut short.")
            return cells.only(slice(-len(row.spans)))
        shown = quoted(row.word(-1))
        self._remarks.note(f"Left out the end of line {line} ({shown}), which is cut short.")
        return cells.only(slice(-1))

    def _is_cut(self, row: Cells) -> bool:
        layout, last, column = self._layout, row.word(-1), row.spans[-1, COLUMN]
        if layout.nested or (layout.spelling.runs_on and not self._in_columns):
            return False
        if len(row.spans) < (self._draw_width or 0):
            return True
        if self._in_columns and (self._is_of_wrong_width(column) or self._places[column] < 0):
            return bool(self._is_of_wrong_width(column))
        if row.spans[-1, END] < len(row.text) - 1 or layout.values.is_gap(last):
            return False
        is_prompt = not re.match(r"[-+.]?\d", last) and not layout.spelling.fits(last)
        return is_prompt or is_cut_end(last, layout.values.cells[:-1])


def _refuse_widths(lines: np.ndarray, width: int) -> None:
    if len(lines):
        raise BadLine(lines[0], f"the row does not have {counted(width, 'cell')}")
