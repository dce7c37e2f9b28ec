"""Choosing the data among the columns of a table, whatever holds it."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rngbattery._basics.errors import InputError, UsageError, suggestion
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells import evidence
from rngbattery._sources.numbers import cells_per_draw
from rngbattery._sources.remarks import Remarks
from rngbattery._sources.spelling.choosing import spelling_of
from rngbattery._sources.spelling.labels import MISSING, Labels, are_coins
from rngbattery._sources.spelling.notation import PLAIN, notation_of

SAMPLE_ROWS = 500
WIDEST_TABLE = 2000  # Wider rows are runs of values, not records.

_SHOWN = 12
_AUTOMATIC_NAME = re.compile(r"(?i)(?:v|x|var|col|column)? ?\d*|\[,\d+\]")
_DATE_OR_TIME = re.compile(r"\d:\d\d(?:\D|$)|\d{1,4}([-/.])\d\d?\1\d{2}")
_BOOKKEEPING = frozenset(
    [
        "id",
        "idx",
        "index",
        "i",
        "n",
        "no",
        "nr",
        "row",
        "line",
        "trial",
        "run",
        "step",
        "seq",
        "sequence",
        "counter",
        "shot",
        "iter",
        "iteration",
        "offset",
        "address",
        "addr",
        "t",
        "ts",
        "time",
        "timestamp",
        "date",
        "ms",
        "us",
        "ns",
        "millis",
        "micros",
        "seconds",
        "elapsed",
        "epoch",
        "seed",
        "length",
        "size",
        "unnamed",
    ]
)


@dataclass
class Column:
    """The name of a column, and its first cells. Several values in one cell stand in `items`."""

    name: str
    cells: Sequence[str]

    def __post_init__(self) -> None:
        present = [cell for cell in self.cells if cell == "-" or not MISSING.fullmatch(cell)]
        self.cells = present or [cell for cell in self.cells if cell]

    @functools.cached_property
    def items(self) -> list[list[str]] | None:
        """The numbers in each cell, if the cells are lists such as "3 17 42"."""
        if not self.cells or notation_of(self.cells):
            return None
        items = [re.findall(r"[^][(){},;'\"\s]+", cell) for cell in self.cells]
        several = sum(len(found) > 1 for found in items) > len(items) / 2
        return (
            items if several and notation_of([i for found in items for i in found[:50]]) else None
        )

    @functools.cached_property
    def numbers(self) -> np.ndarray:
        """The values of the cells, or else the number in a name such as "run 7"."""
        notation, cells = notation_of(self.cells), self.cells
        if notation is None:
            found = [re.fullmatch(r"\D*(\d{1,18})\D*", cell) for cell in cells]
            cells = [match[1] if match else "" for match in found]
        numbers = np.array([(notation or PLAIN).value(cell) for cell in cells])
        return numbers if np.isfinite(numbers).sum() >= 0.9 * len(cells) else numbers[:0]

    @functools.cached_property
    def counts_rows(self) -> bool:
        """Whether the cells are in an order that no draws are in, as a counter's or a clock's."""
        if (
            sum(bool(_DATE_OR_TIME.search(cell)) for cell in self.cells[:20])
            > min(len(self.cells), 20) / 2
        ):
            return not notation_of(self.cells)
        return evidence.is_ordered(self.numbers) or evidence.is_cyclic(self.cells)

    @property
    def is_constant(self) -> bool:
        return len(set(self.cells[1:-1] or self.cells)) == 1

    @property
    def is_named_as_bookkeeping(self) -> bool:
        words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", self.name)
        return self.name == "#" or any(word.lower() in _BOOKKEEPING for word in words)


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


def data_columns(columns: Sequence[Column], options: ReadOptions) -> tuple[list[int], list[int]]:
    """The columns that may hold draws, and those that only count or time the rows."""
    candidates, tags, unreadable, counters = [], [], [], []
    for index, column in enumerate(columns):
        spelling = column.items or spelling_of(column.cells, options)
        if not column.cells:
            continue
        if column.counts_rows and (not spelling or isinstance(spelling, Labels)):
            counters.append(index)
        elif not spelling:
            unreadable.append(index)
        elif _is_tag(column, isinstance(spelling, Labels), options):
            tags.append(index)
        elif column.is_named_as_bookkeeping and (
            column.counts_rows or evidence.never_falls(column.numbers)
        ):
            counters.append(index)
        else:
            candidates.append(index)
    # An orderly column may be the flawed data. It is left out only where counters stand: before
    # other data, alone beside words, or without a name after the data.
    irregular = [index for index in candidates if not columns[index].counts_rows]
    for index in sorted(set(candidates) - set(irregular)):
        alone = len(candidates) == 1 and bool(tags or unreadable) and not counters
        if alone or (irregular and (index < irregular[-1] or not columns[index].name)):
            candidates.remove(index)
            counters.append(index)
    if not candidates and not unreadable and len(tags) == 1:
        candidates = tags
    return candidates, sorted(counters)


def _is_tag(column: Column, is_labels: bool, options: ReadOptions) -> bool:
    """Whether the column says something about the draws, such as their device or their seed."""
    is_words = is_labels or (options.format == "chars" and are_words(column.cells))
    if is_words and not are_coins(column.cells):
        return evidence.seldom_changes(column.cells)
    return column.is_constant and column.is_named_as_bookkeeping


def are_words(cells: Sequence[str]) -> bool:
    return len(set(cells)) < len(cells) / 3 and not notation_of(cells)


def _by_default(
    table: str, columns: Sequence[Column], options: ReadOptions, remarks: Remarks
) -> list[int]:
    if len(columns) in (1, cells_per_draw(options.law)) and not columns[0].counts_rows:
        return list(range(len(columns)))
    filled = [index for index, column in enumerate(columns) if column.cells]
    chosen, counters = (filled, []) if len(filled) == 1 else data_columns(columns, options)
    names = [column.name for column in columns]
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
    if chance < 1e-6 and not options.columns:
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
    shown = [f"{i} ({names[i][:40]!r})" if names[i] else str(i) for i in indices[:_SHOWN]]
    return ", ".join(shown) + (", ..." if len(indices) > _SHOWN else "")
