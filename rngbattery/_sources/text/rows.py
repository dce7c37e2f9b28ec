"""The first rows of a text, and what parts their cells."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rngbattery._sources.text.notation import (
    DECIMAL_COMMA,
    Notation,
    grouping_of,
    notation_of,
    share,
)

BY_BLANKS, WHOLE_LINE = " ", "\n"  # As delimiters.

_MOST_ROWS = 500
# A quoted cell may hold line breaks.
_ROW = re.compile(r'((?:(?<![^,;\t\n])"(?:[^"]|""){0,999}+"(?![^,;\t\n])|[^\n"]++|")*+)\n?')
_REMARK = re.compile(r"\s[#%].*")
_CALL = re.compile(r"\b[A-Za-z][\w.]{0,40}\(|\b(?:dtype|shape)=.*")


class Row(NamedTuple):
    line: int
    offset: int  # In characters.
    text: str


def first_rows(sample: str, complete: bool) -> tuple[list[Row], list[Row]]:
    """The rows with something in them, and the comments."""
    rows: list[Row] = []
    comments: list[Row] = []
    line = 1
    for match in _ROW.finditer(sample):
        text, offset = match[1], match.start()
        if match.end(1) == len(sample) and not complete:
            if len(text) < len(sample) // 2:
                break
            text = text[: max(text.rfind(mark) for mark in " \t,;")]  # Its last token may be cut.
        if text.lstrip().startswith(("#", "%")):
            comments.append(Row(line, offset, text.lstrip("#% \t")))
        elif text.strip(" \t\f\v,;|\"'"):
            rows.append(Row(line, offset, text))
        line += match[0].count("\n")
        if len(rows) == _MOST_ROWS:
            break
    return rows, comments


def later_half(rows: Sequence[Row]) -> list[str]:
    """Rows that are surely past any heading. Their length says so, if they are few."""
    if len(rows) >= 40:
        return [_REMARK.sub("", row.text) for row in rows[len(rows) // 2 :]]
    with_digits = [row.text for row in rows if re.search(r"\d", row.text)]
    weights = [len(re.findall(r"\d", text)) for text in with_digits]
    first = next((i for i in range(len(weights)) if 2 * sum(weights[: i + 1]) > sum(weights)), 0)
    while first and re.fullmatch(r"[-+\d\s.,;]+", with_digits[first - 1]):
        first -= 1
    return [_REMARK.sub("", text) for text in with_digits[first:]]


def without_brackets(text: str) -> str:
    return re.sub(r"[\[\](){}]", " ", _CALL.sub("", text))


def cells_of(text: str, delimiter: str) -> list[str]:
    if delimiter == BY_BLANKS:
        cells = re.findall(r'"[^"]*+"|\S+', text)
    elif delimiter == WHOLE_LINE:
        cells = [text]
    else:
        mark = re.escape(delimiter)
        cells = re.findall(rf'( *+(?:"[^"]*+")*+[^{mark}]*+){mark}', text + delimiter)
    return [cell.strip().strip("\"'").strip().replace('""', '"') for cell in cells]


def usual_width(table: Sequence[Sequence[str]]) -> int:
    counts = Counter(map(len, table))
    return max(counts, key=lambda width: (counts[width], width))


def column_of(table: Sequence[Sequence[str]], index: int) -> list[str]:
    return [cells[index] for cells in table if index < len(cells)]


def find_delimiter(
    body: Sequence[str], header: str, continuous: bool
) -> tuple[str, Notation | None]:
    """The delimiter, and the notation if that had to be settled with it."""
    if notation := grouping_of([cells_of(text, WHOLE_LINE)[0] for text in body]):
        return WHOLE_LINE, notation
    for delimiter in "\t;|,":
        table = [cells_of(text, delimiter) for text in body]
        if 2 * sum(delimiter in text for text in body) < len(body):
            continue
        if delimiter == ",":
            words = [word for text in body for word in cells_of(text, BY_BLANKS)]
            if notation := grouping_of(words):
                return BY_BLANKS, notation
            if _has_decimal_commas(words, len(body), header, continuous):
                return BY_BLANKS, DECIMAL_COMMA
        width = usual_width(table)
        if width > 1 and any(notation_of(column_of(table, i), 0.5) for i in range(min(width, 200))):
            return delimiter, None
    return BY_BLANKS, None


def _has_decimal_commas(words: Sequence[str], rows: int, header: str, continuous: bool) -> bool:
    """Whether 0,25 is one number or two."""
    if share(words, DECIMAL_COMMA.pattern.fullmatch) < 0.9:
        return False
    if any(word.startswith(",") or word.endswith(",") for word in words):
        return False
    if len(words) > 1.5 * rows or any(re.search(r",0\d|[eE]", word) for word in words):
        return True
    fractions = share(words, re.compile(r"0,\d").match) > 0.8
    return "," not in header and (fractions or continuous or bool(header))
