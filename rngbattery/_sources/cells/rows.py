"""The first rows of a text, and their cells."""

import csv
import functools
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from _csv import Reader

BY_BLANKS, WHOLE_LINE = " ", "\n"  # As delimiters.
SAMPLE_ROWS = 500
LONGEST_ROW = 2**20

_LONG_ROW = 2**14  # Its start tells all.
# A quoted cell may hold line breaks.
_ROW = re.compile(r'((?:(?<![^,;\t\n])"(?:[^"]|""){0,999}+"(?![^,;\t\n])|[^\n"]++|")*+)\n?')
_NOT_A_SPREADSHEET_ERROR = r"(?!N/A|NV\b|NAME\?|[A-Z/0]{3,6}!)"


class Row(NamedTuple):
    line: int
    text: str


@functools.cache
def comment_pattern(marks: str = "", in_columns: bool = True) -> str:
    """Group 1 is what opens the comment, and is empty for a quoted cell, which holds none.

    `marks` belong to the values, and open no comment.
    """
    openings = "|".join(mark for mark in ("#", "%", "//", "```") if mark[0] not in marks) or "(?!)"
    comment = rf"({openings}){_NOT_A_SPREADSHEET_ERROR}.*"
    if in_columns:
        return rf'(?m)"[^"\n]*"|(?:^[ \t]*|(?<=[^\s,;|])[ \t]+){comment}'
    return rf"(?<![^\s,;|]){comment}"


def first_rows(sample: str, has_comments: bool) -> tuple[list[Row], list[Row]]:
    """The rows with something in them, and the lines that are comments."""
    rows: list[Row] = []
    comments: list[Row] = []
    line, comment = 1, re.compile(comment_pattern())
    for match in _ROW.finditer(sample):
        text = match[1].replace("\n", " ")
        may_have_one = any(mark in text for mark in ("#", "%", "//", "```"))
        kept = comment.sub(lambda m: "" if m[1] else m[0], text) if may_have_one else text
        if has_comments and text and not kept:
            comments.append(Row(line, text))
        elif text.strip(" \t\f\v,;|\"'"):
            rows.append(Row(line, kept if has_comments else text))
        line += match[0].count("\n")
        if len(rows) == SAMPLE_ROWS:
            break
    return rows, comments


def shortened(row: Row) -> Row:
    if len(row.text) <= _LONG_ROW:
        return row
    end = max(row.text.rfind(mark, 0, _LONG_ROW) for mark in " \t,;")
    return Row(row.line, row.text[: end if end > 0 else _LONG_ROW])


def cells_of(text: str, delimiter: str) -> list[str]:
    if delimiter == WHOLE_LINE:
        cells = [text]
    elif '"' in text:
        cells = next(csv_rows([text], delimiter))
    else:
        cells = text.split(None if delimiter == BY_BLANKS else delimiter)
    return [_unquoted(cell.strip()) for cell in cells]


def csv_rows(lines: Iterable[str], delimiter: str) -> "Reader":
    csv.field_size_limit(max(csv.field_size_limit(), 2 * LONGEST_ROW))
    if delimiter == BY_BLANKS:
        lines = (" ".join(line.split()) for line in lines)
    unused = "\x1e"
    return csv.reader(lines, delimiter=delimiter.replace(WHOLE_LINE, unused), skipinitialspace=True)


def _unquoted(cell: str) -> str:
    if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'":
        return cell[1:-1].strip().replace('""', '"')
    return cell


def usual_width(grid: Sequence[Sequence[str]]) -> int:
    counts = Counter(map(len, grid))
    return max(counts, key=lambda width: (counts[width], width))


def column_of(grid: Sequence[Sequence[str]], index: int) -> list[str]:
    return [cells[index] for cells in grid if index < len(cells)]
