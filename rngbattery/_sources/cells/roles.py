"""What each column of a table is for: draws, counting the rows, or describing them."""

import enum
import functools
import re
from collections.abc import Sequence

import numpy as np

from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells import evidence
from rngbattery._sources.spelling.choosing import spelling_of
from rngbattery._sources.spelling.labels import MISSING, are_coins, are_labels
from rngbattery._sources.spelling.notation import PLAIN, Notation, notation_of, share

SAMPLE_ROWS = 500
WIDEST_TABLE = 2000  # Wider rows are runs of values, not records.
# One number of a list that stands in one cell, as in "3 17 42", "[3, 17, 42]" or "3-17-42".
ITEM = r"(?:[^][(){},;'\"\s-]|(?<!\d)-)+"

_DATE_OR_TIME = re.compile(
    r"\d:\d\d(?:\D|$)|^\[?(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d+)$"
)
_BOOKKEEPING = re.compile(
    "#|id|idx|index|i|n|no|nr|row|line|trial|run|step|seq|sequence|counter|shot|iter|iteration|"
    "session|block|batch|offset|address|addr|t|ts|time|timestamp|date|day|ms|us|ns|millis|micros|"
    "seconds|elapsed|epoch|seed|length|size|unnamed"
)


class Role(enum.Enum):
    ASIDE = enum.auto()  # Empty, or a few cells beside the table, such as its mean.
    COUNTER = enum.auto()  # Or an offset, or a time.
    TAG = enum.auto()  # The same for many rows, such as a device's name or a seed.
    WORDS = enum.auto()  # In no known spelling.
    VALUES = enum.auto()


class Column:
    """The name of a column, and those of its first cells that hold something."""

    def __init__(self, name: str, cells: Sequence[str]) -> None:
        present = [cell for cell in cells if cell == "-" or not MISSING.fullmatch(cell)]
        self.name, self.cells = name, present or [cell for cell in cells if cell]

    @functools.cached_property
    def notation(self) -> Notation | None:
        return notation_of(self.cells)

    @functools.cached_property
    def items(self) -> list[list[str]] | None:
        """The numbers in each cell, if the cells are lists."""
        if not self.cells or self.notation or self.is_dates:
            return None
        items = [re.findall(ITEM, cell) for cell in self.cells]
        several = sum(len(found) > 1 for found in items) > len(items) / 2
        numbers = [item for found in items for item in found[:50]]
        is_uuid = "-" in self.cells[0] and re.search("[a-fA-F]", "".join(numbers))
        return items if several and not is_uuid and notation_of(numbers) else None

    @functools.cached_property
    def numbers(self) -> np.ndarray:
        """The values of the cells, or else the number in a name such as "run 7"."""
        notation, cells = self.notation, self.cells
        if notation is None:
            found = [re.fullmatch(r"\D*(\d{1,18}(?:\.\d+)?)\D*", cell) for cell in cells]
            cells = [match[1] if match else "" for match in found]
        numbers = np.array([(notation or PLAIN).value(cell) for cell in cells])
        return numbers if np.isfinite(numbers).sum() >= 0.9 * len(cells) else numbers[:0]

    @functools.cached_property
    def is_orderly(self) -> bool:
        """Whether the cells are in an order that no draws are in, as a counter's or a clock's."""
        return self.is_dates or evidence.is_ordered(self.numbers) or evidence.is_cyclic(self.cells)

    @property
    def is_named_as_bookkeeping(self) -> bool:
        words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+|#", self.name)
        return any(_BOOKKEEPING.fullmatch(word.lower()) for word in words)

    @functools.cached_property
    def is_dates(self) -> bool:
        first = self.cells[:20]
        return share(first, _DATE_OR_TIME.search) > 0.5 and not notation_of(first)

    def role(self, options: ReadOptions) -> Role:
        """By itself. Whether orderly VALUES count the rows depends on the other columns."""
        if not self.cells:
            return Role.ASIDE
        is_numeric = bool(self.notation or self.items or notation_of(self.cells, 0.3))
        if self.is_dates or (not is_numeric and evidence.is_ordered(self.numbers)):
            return Role.COUNTER
        if not is_numeric and are_labels(self.cells):
            regular = self.is_orderly or evidence.seldom_changes(self.cells)
            if regular and not are_coins(self.cells):
                return Role.TAG
        if not (self.items or spelling_of(self.cells, options)):
            return Role.WORDS
        if is_numeric and self.is_named_as_bookkeeping:
            if len(set(self.cells[1:-1] or self.cells)) == 1:
                return Role.TAG
            if self.is_orderly or evidence.never_falls(self.numbers):
                return Role.COUNTER
        return Role.VALUES


def data_columns(columns: Sequence[Column], options: ReadOptions) -> tuple[list[int], list[int]]:
    """The columns that may hold draws, and those that only count or time the rows."""
    found: dict[Role, list[int]] = {role: [] for role in Role}
    few = min(max(len(column.cells) for column in columns) / 5, 20) if columns else 0
    for index, column in enumerate(columns):
        found[column.role(options) if len(column.cells) >= few else Role.ASIDE].append(index)
    values, counters = found[Role.VALUES], found[Role.COUNTER]
    # An orderly column may be the flawed data. It is left out only beside something else to test,
    # and only if it keeps a steady pace, stands first or has no name.
    orderly = [i for i in values if columns[i].is_orderly and len(columns[i].numbers)]
    beside_words = len(values) == 1 and not counters and len(columns) > 1
    if len(orderly) < len(values) or beside_words:
        for index in orderly:
            if index == 0 or not columns[index].name or evidence.is_steady(columns[index].numbers):
                values.remove(index)
                counters.append(index)
    times = [index for index in counters if columns[index].is_dates]
    for index in [i for i in values if times and i < times[-1] and not columns[i].name]:
        if evidence.seldom_changes(columns[index].cells):  # The day in "Jan 5 12:00:01".
            values.remove(index)
            counters.append(index)
    if not values and not found[Role.WORDS] and len(found[Role.TAG]) == 1:
        values = found[Role.TAG]  # A stuck source.
    return values, sorted(counters)
