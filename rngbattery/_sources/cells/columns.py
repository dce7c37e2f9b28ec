"""Choosing the data among the columns of a table, whatever holds it."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from rngbattery._basics.errors import InputError, UsageError, suggestion
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells import evidence
from rngbattery._sources.cells.roles import Column, data_columns
from rngbattery._sources.numbers import cells_per_draw
from rngbattery._sources.remarks import Remarks, listed, quoted

_AUTOMATIC_NAME = re.compile(r"(?i)(?:v|x|var|col|column)? ?\d*|\[,\d+\]")


class Choice(NamedTuple):
    indices: tuple[int, ...]  # Counted from 0. They are read row by row.
    label: str  # For the line that says how the data is read.


def choose_columns(
    table: str, columns: Sequence[Column], options: ReadOptions, remarks: Remarks
) -> Choice:
    """The columns that --column names, or else those that hold draws."""
    names = [column.name for column in columns]
    if options.columns:
        chosen = [index for wanted in options.columns for index in _named(table, names, wanted)]
        if len(set(chosen)) < len(chosen):
            raise UsageError(f"--column names one column of {table} twice")
    else:
        chosen = _by_default(table, columns, options, remarks)
    picked = [columns[index] for index in chosen]
    if cells_per_draw(options.law) == 1:
        _check_for_draws_of_rows(table, picked, options, remarks)
    if not options.columns and len(chosen) not in (1, cells_per_draw(options.law)):
        _check_that_they_are_alike(table, names, chosen, picked, options)
    if len(chosen) == len(columns) and chosen == sorted(chosen):
        return Choice(tuple(chosen), "row by row" if len(chosen) > 1 else "")
    listed = _listed(names, chosen)
    return Choice(
        tuple(chosen), f"columns {listed}, row by row" if chosen[1:] else f"column {listed}"
    )


def _by_default(
    table: str, columns: Sequence[Column], options: ReadOptions, remarks: Remarks
) -> list[int]:
    names = [column.name for column in columns]
    filled = [index for index, column in enumerate(columns) if column.cells]
    if len(columns) == cells_per_draw(options.law) > 1 and not columns[0].is_orderly:
        return list(range(len(columns)))
    if len(filled) == 1 and not (any(names) and columns[filled[0]].is_orderly):
        return filled
    chosen, counters = data_columns(columns, options)
    if not (chosen or counters or any(names)):
        return filled  # Their spelling will say what is wrong with them.
    if not chosen:
        raise InputError(
            f"{table} has no column that plainly holds random values. Its columns, counted from 0, "
            f"are {_listed(names, filled)}. Choose one with --column NAME or --column INDEX."
        )
    if counters:
        remarks.note(
            f"Left out as a counter, an offset or a time: column {_listed(names, counters)}. "
            "To test it, name it with --column."
        )
    return chosen


def _check_for_draws_of_rows(
    table: str, picked: Sequence[Column], options: ReadOptions, remarks: Remarks
) -> None:
    """Rows that never repeat a value would fail as a sequence of independent numbers."""
    if len(picked) == 1 and picked[0].items:
        picked = [Column("", cells) for cells in zip(*picked[0].items, strict=False)]
    if not (found := evidence.without_replacement([column.numbers for column in picked])):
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
    table: str, names: Sequence[str], chosen: list[int], picked: list[Column], options: ReadOptions
) -> None:
    named = [column.name for column in picked if not _AUTOMATIC_NAME.fullmatch(column.name)]
    if named or evidence.plainly_differ([(c.cells, c.numbers) for c in picked]):
        kind = "numeric columns" if all(len(c.numbers) for c in picked) else "columns of values"
        raise InputError(
            f"{table} has several {kind}: {_listed(names, chosen)}. Choose one with --column NAME "
            "or --column INDEX. To read several row by row, repeat --column or give --column all."
        )


def _named(table: str, names: Sequence[str], wanted: str | int) -> list[int]:
    text = str(wanted).strip()
    found = find_name(names, text) if isinstance(wanted, str) and text else []
    if len(found) > 1:
        raise UsageError(
            f"{table} has several columns of that name: {_listed(names, found)}. "
            "Give --column an index."
        )
    if found:
        return found
    if text.lower() == "all":
        return list(range(len(names)))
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
