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
_EXPECTED = re.compile(r"(?i)expected")
_TOO_FEW_TO_TEST, _MOST_ROWS_IN_DOUBT = 20, 300


def recognized(table: str, columns: Sequence[Column]) -> tuple[int, int] | None:
    """The columns of values and of counts, if this is a tally. A doubtful one is refused."""
    filled = [index for index, column in enumerate(columns) if column.cells]
    own = [index for index in filled if not columns[index].is_named(_DERIVED)]
    for index in sorted(own, key=lambda index: (not is_count(columns[index]), -index)):
        counts, key = columns[index], value_column(columns, index)
        if counts.notation is None or not np.all(counts.numbers >= 0):
            continue
        if key is None:
            is_alone = own == [index] and counts.options.law is None and _is_short(counts)
            in_doubt = is_alone and is_count(counts) and counts.is_whole
        elif is_count(counts) and _lists_values(columns[key]):
            _check_for_a_law(table, columns)
            return key, index
        else:
            is_a_pair = len(own) == 2 and counts.is_whole
            in_doubt = is_count(counts) or (is_a_pair and _may_be_tally(columns[key], counts))
        if in_doubt:
            name = counts.name if re.fullmatch(r"\w+", counts.name) else index
            raise InputError(
                f"{table} may be a tally. If column {counts.name or index!r} says how often each "
                f"value came, give --counts {name}. If it holds draws, give --column {name}."
            )
    return None


def _lists_values(column: Column) -> bool:
    # pandas calls the values of a tally "index", and puts the commonest first.
    is_shuffled_index = column.name == "index" and not column.is_orderly
    is_data = is_shuffled_index or not column.is_named_as_bookkeeping
    return is_data and (column.is_whole or _is_short(column))


def _check_for_a_law(table: str, columns: Sequence[Column]) -> None:
    """Equal chances would be the wrong claim to test."""
    for column in columns:
        if column.is_named(_EXPECTED) and column.options.law is None and column.is_numeric:
            weights = column.numbers[:-1] if len(column.numbers) > 2 else column.numbers
            if np.ptp(weights) > 0.01 * weights.max():
                raise InputError(
                    f"{table} is a tally whose column {column.name!r} expects unequal counts. "
                    "Give them with --dist, as in finite:values=[a,b],weights=[9,1]."
                )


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
