"""Choosing the data among the columns of a table, whatever holds it."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rngbattery._basics.errors import InputError, UsageError, suggestion
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.numbers import cells_per_draw
from rngbattery._sources.remarks import Remarks, listed, quoted
from rngbattery._sources.tables import patterns, tallies
from rngbattery._sources.tables.column import Column

_AUTOMATIC_NAME = re.compile(r"(?i)(?:v|x|var|col|column)? ?\d*|\[,\d+\]")


class Choice(NamedTuple):
    indices: tuple[int, ...]  # Counted from 0. They are read row by row.
    label: str  # For the line that says how the data is read.
    is_tally: bool = (
        False  # The last index is that of the counts, and any other that of the values.
    )


def choose_columns(
    table: str, columns: Sequence[Column], options: ReadOptions, remarks: Remarks
) -> Choice:
    """The columns that --column names, or else those that hold draws."""
    if tally := _tally(table, columns, options):
        return tally
    names, chosen = [column.name for column in columns], []
    for wanted in options.columns or [None]:
        found = [] if wanted is None else _named(table, names, wanted)
        chosen += found or _by_default(table, columns, options, remarks)
    if len(set(chosen)) < len(chosen):
        raise UsageError(f"--column names one column of {table} twice")
    picked = [columns[index] for index in chosen]
    if cells_per_draw(options.law) == 1 and not options.points:
        _check_for_draws_of_rows(table, picked, options, remarks)
    if not (options.columns or options.points or len(chosen) in (1, cells_per_draw(options.law))):
        _check_that_they_are_alike(table, names, chosen, picked)
    if chosen == list(range(len(columns))):
        return Choice(tuple(chosen), "row by row" if len(chosen) > 1 else "")
    shown = _listed(names, chosen)
    return Choice(
        tuple(chosen), f"columns {shown}, row by row" if chosen[1:] else f"column {shown}"
    )


def _tally(table: str, columns: Sequence[Column], options: ReadOptions) -> Choice | None:
    names = [column.name for column in columns]
    found: Sequence[int] | None = None
    if options.counts is not None:
        counts = _named(table, names, options.counts)
        values = [index for wanted in options.columns for index in _named(table, names, wanted)]
        if counts and not values:
            others = [i for i, column in enumerate(columns) if column.cells and i not in counts]
            distinct = tallies.value_column(columns, counts[0])
            values = others if distinct is None else [distinct]
        if not counts or len(values) > 1 or values == counts:
            raise UsageError(
                f"a tally has one column of counts and one of values. Of {table}, name the one "
                f"with --counts and the other with --column: {_listed(names, range(len(names)))}."
            )
        found = [*values, *counts]
    elif not (options.columns or options.raw or cells_per_draw(options.law) > 1):
        found = tallies.recognized(table, columns)
    if found is None:
        return None
    return Choice(tuple(found), f"counts in column {_listed(names, found[-1:])}", True)


def likeliest_draws(columns: Sequence[Column]) -> tuple[list[int], list[int]]:
    """The columns that may hold draws, and those that only count or time the rows.

    Orderly numbers and tags may be the flawed data. They are tested where nothing is likelier.
    """
    few = min(max((len(column.cells) for column in columns), default=0) / 5, 20)
    left = [i for i, column in enumerate(columns) if len(column.cells) >= max(few, 1)]

    def take(holds: Callable[[int, Column], object]) -> list[int]:
        taken = [index for index in left if holds(index, columns[index])]
        left[:] = sorted(set(left) - set(taken))
        return taken

    counters = take(lambda _, column: column.is_counter)
    tags = take(lambda _, column: column.is_tag)
    words = take(lambda _, column: not column.holds_values)
    last_time = max((index for index in counters if columns[index].is_dates), default=0)
    counters += take(lambda i, c: i < last_time and not c.name and _is_a_day(c))
    orderly = [i for i in left if columns[i].is_orderly and len(columns[i].numbers)]
    if orderly != left or (len(left) == 1 < len(columns) and not counters):
        counters += take(lambda i, c: i in orderly and (not (i and c.name) or _is_steady(c)))
    return left or (tags if len(tags) == 1 and not words else []), sorted(counters)


def _is_coordinate(column: Column) -> bool:
    """It may rise steadily, as in a lattice. Only an index does so in whole numbers."""
    return bool(len(column.numbers)) and not (column.is_whole and column.is_orderly)


def _is_a_day(column: Column) -> bool:
    """As in "Jan 5 12:00:01"."""
    return patterns.seldom_changes(column.cells) and max(map(len, column.cells)) <= 4


def _is_steady(column: Column) -> bool:
    return patterns.is_steady(column.numbers)


def _by_default(
    table: str, columns: Sequence[Column], options: ReadOptions, remarks: Remarks
) -> list[int]:
    names = [column.name for column in columns]
    filled = [index for index, column in enumerate(columns) if column.cells]
    if options.points and (fractions := [i for i in filled if _is_coordinate(columns[i])]):
        if others := [i for i in filled if i not in fractions]:
            remarks.note(f"Left out as no coordinate: column {_listed(names, others)}.")
        return fractions
    if len(columns) == cells_per_draw(options.law) > 1 and not columns[0].is_orderly:
        return list(range(len(columns)))
    if len(filled) == 1 and not (any(names) and columns[filled[0]].is_orderly):
        return filled
    chosen, counters = likeliest_draws(columns)
    if not chosen and (options.columns or not (counters or any(names))):
        return filled or [0]  # Their spelling will say what is wrong with them.
    if not chosen:
        raise InputError(
            f"{table} has no column that plainly holds random values. Its columns, counted from 0, "
            f"are {_listed(names, filled)}. Choose one with --column NAME or --column INDEX."
        )
    if counters:
        testable = any(columns[index].notation for index in counters)
        remarks.note(
            f"Left out as a counter, an offset or a time: column {_listed(names, counters)}."
            + " To test it, name it with --column." * testable
        )
    others = [i for i in filled if i not in (*chosen, *counters) and columns[i].is_numeric]
    if others:
        remarks.note(f"Left out as a setting or a side note: column {_listed(names, others)}.")
    return chosen


def _check_for_draws_of_rows(
    table: str, picked: Sequence[Column], options: ReadOptions, remarks: Remarks
) -> None:
    """Rows that never repeat a value would fail as a sequence of independent numbers."""
    if len(picked) == 1 and picked[0].items:
        picked = [Column("", cells, options) for cells in zip(*picked[0].items, strict=False)]
    if not (found := patterns.without_replacement([column.numbers for column in picked])):
        return
    law, chance = found
    sentence = (
        f"never repeats a value within a row, as draws without replacement do: give --dist {law}."
    )
    if chance < 1e-3 and not options.columns:
        raise InputError(
            f"{table} {sentence} To test its numbers as one sequence, give --column all."
        )
    remarks.misreadings.append(f"The table {sentence}")


def _check_that_they_are_alike(
    table: str, names: Sequence[str], chosen: list[int], picked: list[Column]
) -> None:
    named = [column.name for column in picked if not _AUTOMATIC_NAME.fullmatch(column.name)]
    if not named and not patterns.plainly_differ([(c.cells, c.numbers) for c in picked]):
        return
    kind = "numeric columns" if all(len(c.numbers) for c in picked) else "columns of values"
    can_be_joined = len({(type(c.spelling), c.is_whole) for c in picked}) == 1
    raise InputError(
        f"{table} has several {kind}: {_listed(names, chosen)}. "
        "Choose one with --column NAME or --column INDEX."
        + " If one counts another, name it with --counts." * any(map(tallies.is_count, picked))
        + " To read several row by row, repeat --column or give --column all." * can_be_joined
    )


def _named(table: str, names: Sequence[str], wanted: str | int) -> list[int]:
    """No index for "all", which stands for those that hold draws."""
    text = str(wanted).strip()
    found = find_name(names, text) if isinstance(wanted, str) and text else []
    if len(found) > 1:
        raise UsageError(
            f"{table} has several columns of that name: {_listed(names, found)}. "
            "Give --column an index."
        )
    if found or text.lower() == "all":
        return found
    if re.fullmatch(r"-?[0-9]{1,9}", text) and -len(names) <= int(text) < len(names):
        return [int(text) % len(names)]
    raise UsageError(
        f"{table} has no column {text!r}. Its columns, counted from 0, are "
        f"{_listed(names, range(len(names)))}.{suggestion(text, filter(None, names))}"
    )


def find_name(names: Sequence[str], wanted: str) -> list[int]:
    """Where `wanted` stands: as it is, or else in any case, or else as the end of a path a.b.c."""
    for spelled in (str.strip, _folded, lambda name: _folded(name).rpartition(".")[2]):
        key = wanted.strip() if spelled is str.strip else _folded(wanted)
        if found := [index for index, name in enumerate(names) if spelled(name) == key]:
            return found
    return []


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _listed(names: Sequence[str], indices: Sequence[int]) -> str:
    return listed([f"{i} ({quoted(names[i])})" if names[i] else str(i) for i in indices])
