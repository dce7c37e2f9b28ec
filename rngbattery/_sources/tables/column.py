"""What the first cells of a column are. Every choice about a table is made from this."""

import functools
import re
from collections.abc import Sequence

import numpy as np

from rngbattery._sources.base import ReadOptions
from rngbattery._sources.numbers import takes_text
from rngbattery._sources.spelling import gaps
from rngbattery._sources.spelling.base import Spelling
from rngbattery._sources.spelling.choosing import spelling_of
from rngbattery._sources.spelling.labels import are_coins, are_labels
from rngbattery._sources.spelling.notation import PLAIN, Notation, notation_of, share
from rngbattery._sources.tables import patterns

WIDEST_TABLE = 2000  # Wider rows are runs of values, not records.
MOST_CELLS = 5000  # That describe a column.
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


class Column:
    """`notation` is given if it had to be settled together with the delimiter."""

    def __init__(
        self,
        name: str,
        cells: Sequence[str],
        options: ReadOptions,
        notation: Notation | None = None,
    ) -> None:
        self.name, self.options, self._settled = name, options, notation
        filled = [cell for cell in cells if cell][:MOST_CELLS]
        self.cells = filled if takes_text(options.law) else gaps.present(filled)

    @functools.cached_property
    def notation(self) -> Notation | None:
        is_settled = self._settled and share(self.cells, self._settled.pattern.fullmatch) > 0.5
        return self._settled if is_settled else notation_of(self.cells)

    @functools.cached_property
    def spelling(self) -> Spelling | None:
        return spelling_of(self.cells, self.options, self.notation)

    @functools.cached_property
    def is_dates(self) -> bool:
        return share(self.cells[:20], _DATE_OR_TIME.search) > 0.5 and not self.notation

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
    def is_numeric(self) -> bool:
        """Also if many cells are bad, for the error to name one."""
        return bool(self.notation or self.items or notation_of(self.cells, 0.3))

    @property
    def holds_values(self) -> bool:
        return not self.is_dates and bool(self.items or self.spelling)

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
    def is_whole(self) -> bool:
        return not np.any(self.numbers > np.floor(self.numbers))

    @functools.cached_property
    def is_orderly(self) -> bool:
        """Whether the cells are in an order that no draws are in, as a counter's or a clock's."""
        return self.is_dates or patterns.is_ordered(self.numbers) or patterns.is_cyclic(self.cells)

    @property
    def is_named_as_bookkeeping(self) -> bool:
        words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+|#", self.name)
        return any(_BOOKKEEPING.fullmatch(word.lower()) for word in words)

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
        return is_regular and are_labels(self.cells) and not are_coins(self.cells)

    def fits(self, cell: str) -> bool:
        """Whether `cell` could be one of the values, and so is no heading."""
        if self.items:
            return notation_of(re.findall(ITEM, cell)) is not None
        return self.spelling is not None and self.spelling.fits(cell)

    def is_gap(self, cell: str) -> bool:
        """NaN among fractions, and a draw that a law cannot give, are findings and no gaps."""
        law = self.options.law
        if cell.lower() == "nan":
            return law is None and self.is_whole
        pattern = gaps.NOT_AVAILABLE if takes_text(law) else gaps.GAP
        return not cell or (pattern.fullmatch(cell) is not None and not self.fits(cell))
