"""Finding the cells in a chunk of text: with a kernel, or with `csv` where quotes matter."""

import re

import numpy as np

from rngbattery._kernels.decorator import kernel
from rngbattery._sources.cells.rows import BY_BLANKS, csv_rows
from rngbattery._sources.cells.spans import COLUMN, END, LINE, START, Cells

# What a byte is. Padding may also stand inside a cell. From SPACE on, it ends one.
CONTENT, PADDING, SPACE, DELIMITER, NEWLINE = range(5)

_BLANKS = " \t\f\v"


@kernel
def _split(
    text: np.ndarray, classes: np.ndarray, line: int, space_step: int, spans: np.ndarray
) -> int:
    count = column = start = end = 0
    for i in range(text.size):
        kind = classes[text[i]]
        if kind == CONTENT:
            start, end = start if end else i, i + 1
        elif kind != PADDING:
            if end:
                spans[count, START], spans[count, END] = start, end
                spans[count, LINE], spans[count, COLUMN] = line, column
                count, column, end = count + 1, column + space_step, 0
            column += kind == DELIMITER
            if kind == NEWLINE:
                line, column = line + 1, 0
    return count


class Splitter:
    """Gives the cells that hold something. `marks` belong to the values, and part nothing.

    Unless the text is `in_columns`, other blanks and quotes part cells whatever the delimiter.
    """

    def __init__(self, delimiter: str, in_columns: bool, marks: str) -> None:
        self._delimiter, self._in_columns = delimiter, in_columns
        self._by_blanks = in_columns and delimiter == BY_BLANKS
        self._quotes = "".join(quote for quote in "\"'" if quote not in marks)
        delimiters = delimiter.strip(" \n")
        if not in_columns and delimiter == "," and ";" not in marks:
            delimiters += ";"
        self._classes = np.full(256, CONTENT, np.uint8)
        for characters, kind in (
            (self._quotes, PADDING if in_columns else SPACE),
            (_BLANKS, PADDING if (in_columns or " " in marks) and not self._by_blanks else SPACE),
            (delimiters, DELIMITER),
            ("\n", NEWLINE),
        ):
            self._classes[list(characters.encode())] = kind
        self._partings = bytes(np.flatnonzero(self._classes >= SPACE).tolist())
        parting = re.escape(self._partings)
        self._needless_quotes = re.compile(b'(?:[^"]*+"[^"%s]*+"(?!"))*+[^"]*+' % parting)

    def split(self, text: bytes, line: int) -> tuple[Cells, bytes]:
        """The cells of `text`, which begins at that line, and what the next chunk may continue."""
        done = text.rfind(b"\n") + 1
        has_quotes = self._in_columns and '"' in self._quotes and b'"' in text
        if has_quotes and not self._needless_quotes.fullmatch(text, 0, done):
            return self._split_quoted(text, line)
        codes = np.frombuffer(text, np.uint8)
        if not self._in_columns:
            done = max(done, *(text.rfind(mark, done) + 1 for mark in self._partings))
        spans = np.empty((done // 2 + 1, 4), np.int64)  # Only what is written takes memory.
        count = _split(codes[:done], self._classes, line, int(self._by_blanks), spans)
        return Cells(text, spans[:count]), text[done:]

    def _split_quoted(self, text: bytes, line: int) -> tuple[Cells, bytes]:
        *lines, _ = text.decode(errors="replace").split("\n")
        # The added line is a row of its own, unless a quote is still open and takes it in.
        reader = csv_rows((f"{each}\n" for each in [*lines, ""]), self._delimiter)
        found, done = [], 0
        for row in reader:
            if reader.line_num <= len(lines):
                filled = ((cell.strip(), column) for column, cell in enumerate(row))
                found += [(cell.encode(), line + done, column) for cell, column in filled if cell]
                done = reader.line_num
        words, numbers, columns = zip(*found, strict=True) if found else ((), (), ())
        return Cells.of(words, numbers, columns), text.split(b"\n", done)[-1]
