"""What a column is for, as far as it shows by itself. All choices about a table rest on this."""

import functools
import re
from collections.abc import Sequence

from rngbattery._sources.base import ReadOptions
from rngbattery._sources.spelling.description import Description, Notation
from rngbattery._sources.tables import patterns

WIDEST_TABLE = 2000  # Wider rows are runs of values, not records.
_BOOKKEEPING = re.compile(
    "#|id|idx|index|i|n|no|nr|row|line|trial|run|step|seq|sequence|counter|shot|iter|iteration|"
    "session|block|batch|offset|address|addr|seed|length|size|unnamed"
)
_TIME = re.compile("t|ts|time|timestamp|date|day|ms|us|ns|millis|micros|seconds|elapsed|epoch")


class Column(Description):
    def __init__(
        self,
        name: str,
        cells: Sequence[str],
        options: ReadOptions,
        notation: Notation | None = None,
    ) -> None:
        super().__init__(cells, options, notation)
        self.name = name

    @functools.cached_property
    def is_orderly(self) -> bool:
        """Whether the cells are in an order that no draws are in, as a counter's or a clock's."""
        return self.is_dates or patterns.is_ordered(self.numbers) or patterns.is_cyclic(self.cells)

    @property
    def is_named_as_bookkeeping(self) -> bool:
        return self.is_named(_BOOKKEEPING) or self.is_named(_TIME)

    @property
    def is_time(self) -> bool:
        return self.is_dates or self.is_named(_TIME)

    def is_named(self, word: re.Pattern[str]) -> bool:
        words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+|[#%]", self.name)
        return any(word.fullmatch(each.lower()) for each in words)

    @functools.cached_property
    def is_counter(self) -> bool:
        """Whether it counts or times the rows, beyond doubt."""
        if not self.is_numeric:
            return self.is_dates or patterns.is_ordered(self.numbers)
        rises = self.is_orderly or patterns.never_falls(self.numbers)
        return self.is_dates or (rises and self.is_named_as_bookkeeping and not self.is_tag)

    @functools.cached_property
    def is_tag(self) -> bool:
        """Whether it says the same of many rows, as a device's name or a seed does."""
        if self.is_numeric:
            return self.is_named_as_bookkeeping and len(set(self.cells[1:-1] or self.cells)) == 1
        is_regular = self.is_orderly or patterns.seldom_changes(self.cells)
        return is_regular and self.are_labels and not self.are_coins
