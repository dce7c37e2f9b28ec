"""Where the values of a text begin, and what its columns are called.

The later rows are surely data. They make the `model`, against which the first rows are held.
"""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from rngbattery._sources.cells.fragments import is_cut_start
from rngbattery._sources.cells.rows import BY_BLANKS, WHOLE_LINE, cells_of, column_of
from rngbattery._sources.numbers import takes_text
from rngbattery._sources.spelling.description import is_missing
from rngbattery._sources.tables.column import Column
from rngbattery._sources.tables.data_columns import find_name
from rngbattery._sources.tables.table import Table

_DAMAGED_NUMBER = re.compile(r"[-+.(]?\d[\d.,]{0,60}\S{0,2}\d{0,60}")
_ENOUGH_ROWS = 20
_ALIKE_ROWS = 4  # No heading has so many lines of one shape.
_STRAY_CHANCE = 1e-3

Grid = Sequence[Sequence[str]]


def header_among(rows: Sequence[str]) -> str:
    worded = [text for text in rows[:100] if re.search(r"[^\W\d_eE]", text)]
    return worded[-1] if 0 < len(worded) < len(rows) else ""


def surely_data(rows: Sequence[str]) -> Sequence[str]:
    """From the middle on, or from where the rows begin to look like the middle one."""
    counts_digits = len(rows) < 2 * _ENOUGH_ROWS and re.search(r"\d", rows[-1])
    sizes = [len(re.findall(r"\d", t)) if counts_digits else 1 + len(t) // 100 for t in rows]
    middle = int(np.searchsorted(np.cumsum(sizes), sum(sizes) / 2, "right"))
    while counts_digits and middle and re.fullmatch(r"[-+\d\s.,;]+", rows[middle - 1]):
        middle -= 1
    shapes, outline = [re.sub(r"\d+", "9", text) for text in rows], _outline(rows[middle])
    runs = (i for i in range(middle) if shapes[i : i + _ALIKE_ROWS] == [shapes[i]] * _ALIKE_ROWS)
    start = next((index for index in runs if _outline(rows[index]) == outline), middle)
    return _full_rows(rows, rows[middle:]) or rows[start:]


def _outline(text: str) -> str:
    return re.sub(r"\w+", "a", text)


def _full_rows(rows: Sequence[str], later: Sequence[str]) -> list[str]:
    """The rows under the header, if the later ones lack the cells of columns that end early."""
    header = header_among(rows)
    mark = max("\t;|,", key=header.count)
    if mark not in header or 2 * sum(mark in text for text in later) >= len(later):
        return []
    below = rows[rows.index(header) + 1 :]
    full = list(itertools.takewhile(lambda text: text.count(mark) == header.count(mark), below))
    return full if len(full) > 2 else []


def begins_with_a_fragment(grid: Grid, model: Table) -> bool:
    """As a log does that was started in the middle of a line."""
    first = grid[0]
    if len(grid) < _ENOUGH_ROWS or model.options.points or _is_numbering(grid, model):
        return False
    if len(first) < model.width and all(len(cells) == model.width for cells in model.grid[:-1]):
        return (model.pooled if model.is_run else model.columns[-1]).fits(first[-1])
    return bool(first[0]) and is_cut_start(first[0], column_of(grid[1:-1], 0))


def first_row_of_values(rows: Sequence[str], grid: Grid, model: Table) -> int:
    first = next((index for index, cells in enumerate(grid) if _is_sound(cells, model)), 0)
    if _is_numbering(grid[first:], model) or _stands_apart(grid[first:], model):
        return first + 1
    # A damaged first row must be refused, not taken for a heading.
    while first and not _is_numbering(grid[first - 1 :], model):
        if not _resembles_data(rows[first - 1], rows[: first - 1], model):
            break
        first -= 1
    return first


def _is_sound(cells: Sequence[str], model: Table) -> bool:
    filled = [
        (cell, column) for cell, column in model.value_cells(cells) if not column.is_gap(cell)
    ]
    is_whole = len(cells) == model.width or model.is_run or model.pooled.notation is not None
    is_whole |= len(cells) > model.width and model.dialect.delimiter != BY_BLANKS
    return is_whole and bool(filled) and all(column.fits(cell) for cell, column in filled)


def _is_numbering(grid: Grid, model: Table) -> bool:
    """pandas calls columns that have no names 0, 1, 2. If 0 is a value too, it is harmless."""
    cells, below, options = grid[0], grid[1:], model.options
    places = [index for index, cell in enumerate(cells) if re.search(r"\d", cell)]
    numbers = [cells[index].rstrip(",;") for index in places]
    if not places or not below or numbers != [str(n) for n in range(len(places))]:
        return False
    columns = [column_of(below, index) for index in range(len(cells))]
    if any(cell in columns[i] for i, cell in enumerate(cells) if cell and i not in places):
        return False  # A tag, which no heading would have.
    corner = cells.index("") if "" in cells else 0 if len(cells) < len(below[0]) else None
    has_index = corner is not None and columns[corner][:1] == ["0"]
    if has_index or all(re.match(r"(?=.*\.).{10}", "".join(columns[i][:1])) for i in places):
        return True
    may_be_zero = options.range[0] <= 0 if options.range else options.bits or options.points
    leading = columns[places[0]][:40]
    counts_on = leading[:1] != ["0"] and model.describe(leading).is_orderly
    if counts_on or (may_be_zero and len(places) == 1):
        return False
    recurs = tuple(numbers) in zip(*(columns[index] for index in places), strict=False)
    is_full = sum(map(bool, cells)) >= _filled(model)
    return is_full and not recurs and len(below) * len(places) >= _ENOUGH_ROWS


def _stands_apart(grid: Grid, model: Table) -> bool:
    """Whether each number of the first row is a stray, as a count or a year is."""
    columns = ((cell, column_of(grid[1:], i)) for i, cell in enumerate(grid[0]) if cell)
    return any(grid[0]) and all(is_stray(cell, model.describe(below)) for cell, below in columns)


def is_stray(cell: str, later: Column) -> bool:
    """Whether a first integer lies so far outside all later numbers that it was hardly drawn."""
    options, numbers = later.options, later.numbers
    if options.law is not None or options.range or options.bits or options.points:
        return False
    if later.notation is None or len(numbers) < _ENOUGH_ROWS or not np.isfinite(numbers).all():
        return False
    value, span = later.notation.value(cell), np.ptp(numbers) + later.is_whole
    if value % 1 or not (later.is_whole or cell.lstrip("-").isdigit()):
        return False
    distance = max(numbers.min() - value, value - numbers.max())
    return bool(distance > 0 and (span / (span + distance)) ** len(numbers) < _STRAY_CHANCE)


def _resembles_data(text: str, above: Sequence[str], model: Table) -> bool:
    if re.fullmatch(r"\s*(?:[-+]?\d++(?:[\s,;]+|$))+", text):
        return True
    cells = model.split(text)
    judged = model.value_cells(cells)
    if takes_text(model.options.law):  # An impossible draw is a finding, and must reach the law.
        has_length = set(map(len, model.pooled.cells)) == {len(cells[-1])}
        return len(cells) == model.width and has_length and not cells[-1].isalpha()
    is_full = len(cells) == model.width and model.dialect.delimiter != BY_BLANKS
    is_empty = not any(cell for cell, _ in judged)  # As is a title that is padded with delimiters.
    has_data = _holds_a_value(text, model) or (is_full and (is_empty or re.search(r"\d", text)))
    if has_data and any(_could_name(earlier, model) for earlier in above):
        return True
    values = [column.fits(cell) or _is_damaged(cell, column) for cell, column in judged]
    missing = sum(is_missing(cell) and not c.fits(cell) for cell, c in judged)
    return not is_empty and (2 * sum(values) > len(judged) or sum(values) + missing == len(judged))


def _is_damaged(cell: str, column: Column) -> bool:
    return not column.is_tag and _DAMAGED_NUMBER.fullmatch(cell) is not None


def _could_name(text: str, model: Table) -> bool:
    names = sum(map(bool, model.split(text)))
    return _filled(model) <= names <= model.width + 1 and not re.search(r"\d\d", text)


def _holds_a_value(text: str, model: Table) -> bool:
    """As in "about 0.511822", but not in "Run 3" or "seed: 12345678"."""
    shortest = max(min(map(len, model.pooled.cells), default=0), 5)
    words = [word for word in text.split() if len(word) >= shortest]
    return not re.search("[:=]", text) and any(map(model.pooled.fits, words))


def _filled(model: Table) -> int:
    return sum(map(any, itertools.zip_longest(*model.grid))) if model.width > 1 else 1


def column_names(heading: Sequence[str], comments: Sequence[str], model: Table) -> list[str]:
    """From the nearest row above the values that fits, or that has the name which was asked for."""
    unmarked = [each for text in comments[::-1] for each in (text.lstrip("#%/ \t"), text)]
    candidates = [names for text in [*heading[::-1], *unmarked] if (names := _names(text, model))]
    wanted = [name for name in model.options.columns if isinstance(name, str)]
    named = [names for names in candidates if any(find_name(names, name) for name in wanted)]
    return next(iter(named or (candidates if heading or model.options.columns else [])), [])


def _names(text: str, model: Table) -> list[str]:
    """The names in a row, if it has them for this table. It may name columns that end early."""
    width, by_blanks = model.width, model.dialect.delimiter == BY_BLANKS
    names = model.split(text) if width > 1 or not by_blanks else cells_of(text, WHOLE_LINE)
    if by_blanks and len(names) > width:
        names = re.split(r"\s{2,}", text.strip())
    # R and pandas print a column of row numbers with no name above it.
    if len(names) == width - 1 >= 1:
        is_counted = not by_blanks and model.columns[0].is_orderly and model.columns[-1].cells
        names = ["", *names] if is_counted or text.startswith(('"', " ")) else names
    filled = _filled(model)
    is_padded_title = filled > 1 and not any(names[1:])
    fits = len(names) == width or (not by_blanks and len(names) >= filled)
    has_enough = sum(map(bool, names)) >= max(filled - 1, 1)
    return names if fits and has_enough and not is_padded_title else []
