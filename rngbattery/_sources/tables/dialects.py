"""What parts the cells of a text. The first reading that holds is taken."""

import re
import string
from collections.abc import Iterator, Sequence

from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.rows import BY_BLANKS, WHOLE_LINE
from rngbattery._sources.numbers import cells_per_draw, is_continuous, takes_text
from rngbattery._sources.spelling.description import DECIMAL_COMMA
from rngbattery._sources.tables.patterns import is_ordered
from rngbattery._sources.tables.table import Dialect, Table

_MOST_MARKS = 12  # Kinds of punctuation in a table. Passwords have more.
_COLUMNS_TO_JUDGE = 200


def find_dialect(body: Sequence[str], header: str, options: ReadOptions) -> Dialect:
    """`body` has rows that are surely data, and `header` is the last row with words above them."""
    return next(_plausible_dialects(body, header, options))


def _plausible_dialects(
    body: Sequence[str], header: str, options: ReadOptions
) -> Iterator[Dialect]:
    def read(delimiter: str) -> Table:
        return Table(body, Dialect(delimiter), options)

    lines, words, by_commas = read(WHOLE_LINE), read(BY_BLANKS), read(",")
    if (options.format == "chars" or takes_text(options.law)) and _is_one_quoted_column(body):
        yield by_commas.dialect
    if lines.pooled.are_draws_of_the_law:
        yield lines.dialect
    commas_part = _has_columns_of_digits(by_commas, body[0], header)
    if not commas_part and (notation := lines.pooled.grouping):
        yield Dialect(WHOLE_LINE, notation)
    for delimiter in "\t;|,":
        if 2 * sum(delimiter in text for text in body) < len(body):
            continue
        if delimiter == "," and not commas_part:
            if notation := words.pooled.grouping:
                yield Dialect(BY_BLANKS, notation)
            if _has_decimal_commas(words, header):
                yield Dialect(BY_BLANKS, DECIMAL_COMMA)
        if _is_a_table(by_commas if delimiter == "," else read(delimiter), body):
            yield Dialect(delimiter)
    yield lines.dialect if _are_phrases(lines, words) else words.dialect


def _is_one_quoted_column(body: Sequence[str]) -> bool:
    """Whether these are strings that a CSV writer quoted wherever they hold a quote or a comma."""
    marked = [text for text in body if re.search('[",]', text)]
    return bool(marked) and all(re.fullmatch(r'"(?:[^"]|"")+"', text) for text in marked)


def _has_columns_of_digits(table: Table, row: str, header: str) -> bool:
    """Whether more than its spelling shows 1,004512 to be two numbers."""
    if table.width == 1 or table.regularity < 0.9 or '"' in row:
        return False
    first = table.describe([cells[0] for cells in table.grid])
    if set(first.cells) <= {"0", "-0"} or not all(c.strip("-").isdigit() for c in first.cells):
        return False
    is_prose = ", " in header and ", " not in row and table.width == 2
    is_named = len(table.split(header)) == table.width and not is_prose
    is_counter = is_ordered(first.numbers) if header else first.is_orderly
    return is_named or is_counter or table.width == cells_per_draw(table.options.law)


def _has_decimal_commas(table: Table, header: str) -> bool:
    """Whether 0,25 is one number and not two."""
    words = table.pooled.cells
    if table.pooled.share(DECIMAL_COMMA.pattern) < 0.9:  # As in the log line "x: 0,25".
        return table.describe([word for word in words if "," in word]).share(r"0,\d+") > 0.9
    if any(word.startswith(",") or word.endswith(",") for word in words):
        return False
    if len(words) > 1.5 * len(table.grid) or any(re.search(r",0\d|[eE]", word) for word in words):
        return True
    are_fractions = table.pooled.share(r"0,\d+") > 0.8
    return "," not in header and (are_fractions or is_continuous(table.options.law) or bool(header))


def _is_a_table(table: Table, body: Sequence[str]) -> bool:
    is_regular = len(body) > 3 and table.regularity > 0.8
    marks = set("".join(body)) & set(string.punctuation)
    if table.width == 1 or (not is_regular and len(marks) > _MOST_MARKS):
        return False
    if any(column.is_numeric and not column.items for column in table.columns[:_COLUMNS_TO_JUDGE]):
        return True
    if not is_regular:
        return table.pooled.spelling is not None
    # In a log's "12:00:01,250 INFO value 7" the mark is a part of the words.
    lasts = [cells[-1].split() for cells in table.grid]
    is_log = all(len(words) > 1 for words in lasts) and not table.columns[-1].items
    return not (is_log and table.describe([words[-1] for words in lasts]).notation)


def _are_phrases(lines: Table, words: Table) -> bool:
    """Whether each line is one label of several words, such as "ace of spades"."""
    ends = [words.describe([row[end] for row in words.grid if row[1:]]) for end in (0, -1)]
    are_apart = ends[0].cells and not set(ends[0].cells) & set(ends[1].cells)
    return bool(are_apart) and lines.pooled.are_labels and not any(end.notation for end in ends)
