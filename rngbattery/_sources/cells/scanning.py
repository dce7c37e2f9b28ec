"""The chosen cells of a text, chunk by chunk, once its layout is known."""

import re
from collections.abc import Iterator

import numpy as np

from rngbattery._basics.units import counted
from rngbattery._sources.cells import splitting
from rngbattery._sources.cells.cleaning import with_plain_comments
from rngbattery._sources.cells.fragments import is_cut_end
from rngbattery._sources.cells.layout import Layout
from rngbattery._sources.cells.roles import ITEM
from rngbattery._sources.cells.rows import BY_BLANKS
from rngbattery._sources.cells.splitting import AT_LINE, COMMENTS, CONSUMED, QUOTE, WRONG_WIDTH
from rngbattery._sources.container.decoding import Text
from rngbattery._sources.remarks import quoted
from rngbattery._sources.spelling.base import END, LINE, START, BadLine, Cells

LONGEST_ROW = 2**20

_LONG_RUN = 2**13  # Such a cell is passed on in parts, or refused.
_SUMMARY_ROW = re.compile(rb'(?im)^[ \t,;"]{0,9}(total|sum|summe|gesamt|mean|average)[:"]*[\s,;]')
_FILLERS = (b"NA", b"N/A", b"null", b"NULL", b"None")


class Scanner:
    """`whole_rows` says that a row is one draw, so that all must be of one width."""

    def __init__(self, text: Text, layout: Layout, whole_rows: bool, fillers: bool) -> None:
        self._text, self._layout, self._remarks = text, layout, text.content.remarks
        self._row_width = layout.row_width if whole_rows and layout.row_width != 1 else None
        self._fillers = _FILLERS if fillers else ()
        self._state = np.zeros(CONSUMED + 1, np.int64)
        self._state[AT_LINE] = layout.line
        marks, delimiter = layout.spelling.marks, layout.delimiter.strip(" \n")
        if layout.columns:
            quotes = '"' if delimiter or '"' not in "".join(layout.sample) else ""
            self._classes = splitting.byte_classes(delimiter, quotes, marks)
            self._slots = np.full(layout.width, -1)
            self._slots[list(layout.columns)] = range(len(layout.columns))
            self._gaps = np.zeros(len(layout.columns), np.int64)  # The first empty line of each.
        else:
            delimiter += ";" * (delimiter == "," and ";" not in marks)
            quotes = "".join(quote for quote in "\"'" if quote not in marks)
            self._classes = splitting.byte_classes(delimiter, quotes, marks)

    def __iter__(self) -> Iterator[Cells]:
        rest = b""
        for chunk in self._chunks():
            text = rest + chunk
            while True:
                cells, full = self._split(text)
                text = rest = text[self._state[CONSUMED] :]
                if len((cells := self._checked(cells, last=self._text.ended and not rest)).spans):
                    yield cells
                if not full:
                    break
            if not self._layout.columns and len(rest) > _LONG_RUN:
                cut = (len(rest) - 1) & -8  # Whole bytes, in base64 too.
                yield Cells(rest, np.array([[0, cut, self._state[AT_LINE]]]))
                rest = rest[cut:]
            if len(rest) > LONGEST_ROW:
                complaint = "a row may have 1 MiB; this is longer, or has an open quote"
                raise BadLine(self._state[AT_LINE], complaint)
        if rest:
            raise BadLine(self._state[AT_LINE], "a quote is never closed")

    def _chunks(self) -> Iterator[bytes]:
        above = self._layout.line - 1
        worded = [line for line in self._layout.heading[:4] if re.search("[G-Zg-z]", line)]
        heading = [f"\n{line}\n".encode() for line in worded if self._layout.spelling.printed]
        for chunk in self._text:
            chunk = with_plain_comments(self._layout.cleaning(chunk), self._layout.spelling.marks)
            chunk = chunk.split(b"\n", above)[-1] if above else chunk
            above = 0
            for line in heading:  # Files were joined, or a device started again.
                if line[1:] in chunk and line in (lines := b"\n" + chunk):
                    chunk = lines.replace(line, b"\n\n")[1:]
                    self._remarks.note("Left out lines that repeat the heading.")
            yield chunk

    def _split(self, text: bytes) -> tuple[Cells, bool]:
        """The cells of `text`, and whether more of them are left in it."""
        layout, chosen = self._layout, len(self._layout.columns)
        # Only what is written takes memory.
        spans = np.empty((len(text) + chosen + 1, 3), np.int64)
        arguments = np.frombuffer(text, np.uint8), self._classes, self._state, spans
        if chosen:
            count = splitting.split_columns(*arguments, self._slots, layout.delimiter == BY_BLANKS)
        else:
            count = splitting.split_all(*arguments)
        if comments := int(self._state[COMMENTS]):
            self._remarks.note(f"Skipped {counted(comments, 'comment')}.", "comments")
        return Cells(text, spans[:count]), count + chosen > len(spans)

    def _checked(self, cells: Cells, last: bool) -> Cells:
        if last and self._text.ends_in_mid_line and len(cells.spans):
            cells = self._without_cut_end(cells)
        if self._layout.columns:
            if last:
                self._refuse_summary_row(cells.text)
            cells = self._without_gaps(cells)
            has_quotes = self._classes[ord('"')] == QUOTE and b'"' in cells.text
            if self._layout.nested or (has_quotes and b'""' in cells.text):
                cells = self._reopened(cells)
        elif (empty := cells.spans[:, START] == cells.spans[:, END]).any():
            raise BadLine(cells.spans[empty.argmax(), LINE], "a cell is empty")
        if self._row_width:
            lines, counts = np.unique(cells.spans[:, LINE], return_counts=True)
            if (wrong := counts != self._row_width).any():
                raise self._wrong_width(lines[wrong.argmax()], self._row_width)
        return cells

    def _without_cut_end(self, cells: Cells) -> Cells:
        layout, line = self._layout, self._state[AT_LINE] - 1
        row = np.flatnonzero(cells.spans[:, LINE] == line)
        if (
            len(row) in (0, len(cells.spans))
            or layout.nested
            or (layout.spelling.runs_on and not layout.columns)
        ):
            return cells
        short = cells.spans[row[0], END] == WRONG_WIDTH or len(row) < (self._row_width or 0)
        is_last = cells.spans[row, END].max() >= len(cells.text) - 1
        cut = cells.word(row[cells.spans[row, END].argmax()])
        is_prompt = not re.match(r"[-+.]?\d", cut) and not layout.spelling.fits(cut)
        if not (short or (is_last and (is_prompt or is_cut_end(cut, layout.sample[:-1])))):
            return cells
        is_words = not layout.spelling.fits(cells.word(row[0]))
        whole_row = layout.columns or self._row_width or len(row) == 1 or is_words
        what = f"line {line}" if whole_row else f"the end of line {line}"
        shown = quoted(cells.text.split(b"\n")[-2].decode(errors="replace") if whole_row else cut)
        self._remarks.note(f"Left out {what} ({shown}), which is cut short.")
        return Cells(cells.text, cells.spans[: row[0] if whole_row else -1])

    def _without_gaps(self, cells: Cells) -> Cells:
        """A column may end before the others do. It may not go on below an empty cell."""
        spans = cells.spans
        lengths = spans[:, END] - spans[:, START]
        if lengths.min(initial=0) < 0:
            raise self._wrong_width(spans[(lengths < 0).argmax(), LINE], self._layout.width)
        empty = lengths == 0
        maybe = (lengths <= 4) & (lengths >= 2)
        maybe[maybe] = cells.codes[spans[maybe, START]] | 0x20 == ord("n")
        if self._fillers and maybe.any():
            empty[maybe] |= np.isin(Cells(cells.text, spans[maybe]).words(), self._fillers)
        if not empty.any() and not self._gaps.any():
            return cells
        lines = spans[:, LINE].reshape(-1, len(self._gaps))
        for slot, gaps in enumerate(empty.reshape(lines.shape).T):
            self._gaps[slot] = self._gaps[slot] or lines[gaps, slot][:1].sum()
            if gap := self._gaps[slot]:
                if np.any(lines[~gaps, slot] > gap):
                    raise BadLine(gap, "a cell is empty, and its column goes on below")
                self._remarks.note(
                    f"Column {self._layout.columns[slot]} is empty from line {gap} on."
                )
        return Cells(cells.text, spans[~empty])

    def _reopened(self, cells: Cells) -> Cells:
        """The cells with their doubled quotes made single, and the lists among them taken apart."""
        words = [word.replace(b'""', b'"') for word in cells.words()]
        lines = cells.spans[:, LINE]
        if self._layout.nested:
            items = [re.findall(ITEM.encode(), word) for word in words]
            words = [word for found in items for word in found]
            lines = np.repeat(lines, list(map(len, items)))
        ends = np.cumsum([len(word) + 1 for word in words], dtype=np.int64) - 1
        starts = np.concatenate([[0], ends + 1])[:-1]
        return Cells(b"\n".join([*words, b""]), np.column_stack([starts, ends, lines]))

    def _refuse_summary_row(self, text: bytes) -> None:
        """A spreadsheet's last row may be a total, which would pass for a value."""
        found = list(_SUMMARY_ROW.finditer(text, max(len(text) - 4096, 0)))
        if 0 < len(found) <= 3 and text.count(b"\n", 0, found[0].start()) > 3:
            line = self._state[AT_LINE] - text.count(b"\n", found[0].start())
            raise BadLine(line, f"the row {found[0][1].decode()!r} is a summary: remove it")

    @staticmethod
    def _wrong_width(line: int, width: int) -> BadLine:
        return BadLine(line, f"the row does not have {counted(width, 'cell')}")
