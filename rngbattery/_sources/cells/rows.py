"""The first rows of a text, and what parts their cells."""

import itertools
import re
import string
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.roles import SAMPLE_ROWS, Column
from rngbattery._sources.numbers import cells_per_draw, is_continuous, takes_text
from rngbattery._sources.spelling.choosing import spelling_of
from rngbattery._sources.spelling.labels import are_labels
from rngbattery._sources.spelling.notation import (
    DECIMAL_COMMA,
    Notation,
    grouping_of,
    notation_of,
    share,
)
from rngbattery._sources.spelling.verbatim import Verbatim

BY_BLANKS, WHOLE_LINE = " ", "\n"  # As delimiters.

# A quoted cell may hold line breaks.
_ROW = re.compile(r'((?:(?<![^,;\t\n])"(?:[^"]|""){0,999}+"(?![^,;\t\n])|[^\n"]++|")*+)\n?')
_COMMENT = re.compile(r"\s*(?:#(?!N/A|NV\b|NAME\?|[A-Z/0]{3,6}!)|%|```|//(?![\w+/-]{12}))")
_REMARK = re.compile(r"\s(?:[#%](?!N/A)|//(?![\w+/-]{12})).*")
_MOST_MARKS = 12  # Kinds of punctuation in a table. Passwords have more.


class Row(NamedTuple):
    line: int
    text: str


def first_rows(sample: str, has_comments: bool) -> tuple[list[Row], list[Row]]:
    """The rows with something in them, and the comments."""
    rows: list[Row] = []
    comments: list[Row] = []
    line = 1
    for match in _ROW.finditer(sample):
        if has_comments and _COMMENT.match(match[1]):
            comments.append(Row(line, match[1]))
        elif match[1].strip(" \t\f\v,;|\"'"):
            rows.append(Row(line, _REMARK.sub("", match[1]) if has_comments else match[1]))
        line += match[0].count("\n")
        if len(rows) == SAMPLE_ROWS:
            break
    return rows, comments


def later_half(rows: Sequence[Row]) -> list[str]:
    """Rows that are surely past any heading. Their digits say so, if they are few."""
    if len(rows) >= 40 or not re.search(r"\d", rows[-1].text):
        runs = [
            index for index, row in enumerate(rows) if re.fullmatch(r"[A-Za-z]{100,}", row.text)
        ]
        return [row.text for row in rows[min([len(rows) // 2, *runs]) :]]
    with_digits = [row.text for row in rows if re.search(r"\d", row.text)]
    weights = [len(re.findall(r"\d", text)) for text in with_digits]
    first = next((i for i in range(len(weights)) if 2 * sum(weights[: i + 1]) > sum(weights)), 0)
    while first and re.fullmatch(r"[-+\d\s.,;]+", with_digits[first - 1]):
        first -= 1
    return with_digits[first:]


def rows_like(header: str, rows: Sequence[Row], body: Sequence[str]) -> list[str]:
    """The full rows under a header, if the later ones lack the cells of columns that end early."""
    mark = max("\t;|,", key=header.count)
    if mark not in header or 2 * sum(mark in text for text in body) >= len(body):
        return []
    below = itertools.dropwhile(lambda text: text != header, (row.text for row in rows))
    full = list(itertools.takewhile(lambda text: text.count(mark) == header.count(mark), below))
    return full[1:] if len(full) > 3 else []


def cells_of(text: str, delimiter: str) -> list[str]:
    if delimiter == BY_BLANKS:
        cells = re.findall(r'"[^"]*+"(?!\S)|\S+', text)
    elif delimiter == WHOLE_LINE:
        cells = [text]
    else:
        mark = re.escape(delimiter)
        cells = re.findall(rf'( *+(?:"[^"]*+")*+[^{mark}]*+){mark}', text + delimiter)
    return [_unquoted(cell.strip()) for cell in cells]


def _unquoted(cell: str) -> str:
    if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'":
        return cell[1:-1].strip().replace('""', '"')
    return cell


def usual_width(table: Sequence[Sequence[str]]) -> int:
    counts = Counter(map(len, table))
    return max(counts, key=lambda width: (counts[width], width))


def column_of(table: Sequence[Sequence[str]], index: int) -> list[str]:
    return [cells[index] for cells in table if index < len(cells)]


def find_delimiter(
    body: Sequence[str], header: str, options: ReadOptions
) -> tuple[str, Notation | None]:
    """The delimiter, and the notation if that had to be settled with it."""
    if (options.format == "chars" or takes_text(options.law)) and _is_one_quoted_column(body):
        return ",", None
    if takes_text(options.law) and not options.law.shape:
        lines = [_unquoted(text.strip()) for text in body]
        if Verbatim(options.law).possible(lines).mean() > 0.5:
            return WHOLE_LINE, None
    parts_columns = _comma_parts_columns(body, header, options)
    if not parts_columns and (notation := grouping_of([_unquoted(text.strip()) for text in body])):
        return WHOLE_LINE, notation
    for delimiter in "\t;|,":
        if 2 * sum(delimiter in text for text in body) < len(body):
            continue
        if delimiter == "," and not parts_columns:
            words = [word for text in body for word in cells_of(text, BY_BLANKS)]
            if notation := grouping_of(words):
                return BY_BLANKS, notation
            if _has_decimal_commas(words, len(body), header, is_continuous(options.law)):
                return BY_BLANKS, DECIMAL_COMMA
        if _parts_cells(body, delimiter, options):
            return delimiter, None
    return WHOLE_LINE if _are_phrases(body) else BY_BLANKS, None


def _is_one_quoted_column(body: Sequence[str]) -> bool:
    """Whether these are strings that a CSV writer quoted wherever they hold a quote or a comma."""
    marked = [text for text in body if re.search('[",]', text)]
    return bool(marked) and all(re.fullmatch(r'"(?:[^"]|"")+"', text) for text in marked)


def _comma_parts_columns(body: Sequence[str], header: str, options: ReadOptions) -> bool:
    """Whether more than its spelling shows 1,004512 to be two numbers."""
    table = [cells_of(text, ",") for text in body]
    width = usual_width(table)
    if width == 1 or share(body, lambda text: text.count(",") == width - 1) < 0.9:
        return False
    first = Column("", column_of(table, 0))
    if set(first.cells) <= {"0", "-0"} or not all(
        cell.strip("-").isdigit() for cell in first.cells
    ):
        return False
    names = cells_of(header, ",")
    named = len(names) == width and not (", " in header and ", " not in body[0] and width == 2)
    return named or first.is_orderly or width == cells_per_draw(options.law)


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


def _parts_cells(body: Sequence[str], delimiter: str, options: ReadOptions) -> bool:
    table = [cells_of(text, delimiter) for text in body]
    width = usual_width(table)
    regular = len(table) > 3 and sum(len(cells) == width for cells in table) > 0.8 * len(table)
    marks = set("".join(body)) & set(string.punctuation)
    if width == 1 or (not regular and len(marks) > _MOST_MARKS):
        return False
    if any(notation_of(column_of(table, index), 0.5) for index in range(min(width, 200))):
        return True
    if not regular:
        return spelling_of([cell for cells in table for cell in cells[:2000]], options) is not None
    # In a log's "12:00:01,250 INFO value 7" the mark is a part of the words.
    lasts = [cells[-1].split() for cells in table]
    is_log = (
        all(len(words) > 1 for words in lasts) and not Column("", column_of(table, width - 1)).items
    )
    return not (is_log and notation_of([words[-1] for words in lasts]))


def _are_phrases(body: Sequence[str]) -> bool:
    """Whether each line is one label of several words, such as "ace of spades"."""
    phrases = [words for text in body if len(words := text.split()) > 1]
    if (
        not phrases
        or not are_labels(body)
        or any(notation_of(column_of(phrases, i)) for i in (0, -1))
    ):
        return False
    return not {words[0] for words in phrases} & {words[-1] for words in phrases}
