"""Telling a tally from a table of draws, whose columns would be tested to no purpose."""

import re
from collections.abc import Sequence

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._sources.tables.column import Column

_COUNT = re.compile(
    r"(?i)counts?|cnt|freq|frequency|frequencies|tally|occurr?ences|observed|anzahl"
)
_MAYBE_COUNT = re.compile(r"(?i)n|num|number|total|times|seen|hits|wins|votes|users|visitors")
_DERIVED = re.compile(r"(?i)%|percent(?:age)?|pct|share|proportion|expected|cumulative|relative")
_TOO_FEW_TO_TEST, _MOST_ROWS_IN_DOUBT = 20, 300


def recognized(table: str, columns: Sequence[Column]) -> tuple[int, int] | None:
    """The columns of values and of counts, if this is a tally. A doubtful one is refused."""
    filled = [index for index, column in enumerate(columns) if column.cells]
    own = [index for index in filled if not columns[index].is_named(_DERIVED)]
    for index in sorted(own, key=lambda index: (not is_count(columns[index]), -index)):
        counts, key = columns[index], value_column(columns, index)
        if key is None or counts.notation is None or not np.all(counts.numbers >= 0):
            continue
        values, is_named = columns[key], counts.is_named(_COUNT)
        if is_named and not values.is_named_as_bookkeeping and values.is_whole | _is_short(values):
            return key, index
        if is_named or (len(own) == 2 and counts.is_whole and _may_be_tally(values, counts)):
            name = counts.name if re.fullmatch(r"\w+", counts.name) else index
            raise InputError(
                f"{table} may be a tally. If column {counts.name or index!r} says how often each "
                f"value came, give --counts {name}. If it holds draws, give --column {name}."
            )
    return None


def value_column(columns: Sequence[Column], counts: int) -> int | None:
    """The likeliest column whose cells are all different, and are no times."""
    if any(column.is_time for column in columns):
        return None
    rows = len(columns[counts].cells)
    distinct = [
        index
        for index, column in enumerate(columns)
        if index != counts
        and max(rows - 2, 2) <= len(column.cells) == len(set(column.cells))
        and not column.is_named(_DERIVED)
    ]

    def is_an_index(index: int) -> bool:
        return columns[index].is_named_as_bookkeeping or not columns[index].name

    return min(distinct, key=is_an_index, default=None)


def _is_short(column: Column) -> bool:
    return len(column.cells) <= _MOST_ROWS_IN_DOUBT


def _may_be_tally(values: Column, counts: Column) -> bool:
    if values.is_named_as_bookkeeping or not _is_short(values) or not values.is_whole:
        return False
    middle = np.median(counts.numbers)
    scatter = np.median(abs(counts.numbers - middle)) / np.sqrt(max(middle, 1))
    are_like_counts = middle >= 30 and 0.3 < scatter < 1.2  # Those of Poisson's law have 0.67.
    is_a_list = (
        values.is_orderly or not values.is_numeric or np.ptp(values.numbers) < 2 * len(values.cells)
    )
    is_tiny = len(counts.cells) < _TOO_FEW_TO_TEST and middle > 6 and counts.numbers.max() < 1e9
    return bool(is_a_list and (counts.is_named(_MAYBE_COUNT) or are_like_counts or is_tiny))


def is_count(column: Column) -> bool:
    return column.is_named(_COUNT)
