"""What some cells spell. This is all that `tables` knows of spellings."""

import functools
import re
from collections.abc import Sequence

import numpy as np

from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.spans import END, START, Cells
from rngbattery._sources.numbers import takes_text
from rngbattery._sources.spelling import labels
from rngbattery._sources.spelling.base import Spelling
from rngbattery._sources.spelling.choosing import last_resort, spelling_of
from rngbattery._sources.spelling.gaps import GAP, NOT_AVAILABLE, is_missing, present
from rngbattery._sources.spelling.notation import (
    DECIMAL_COMMA,
    HEX,
    PLAIN,
    Notation,
    grouping_of,
    notation_of,
    share,
)
from rngbattery._sources.spelling.verbatim import Verbatim

__all__ = ["DECIMAL_COMMA", "ITEM", "Description", "Notation", "Spelling", "is_missing"]

_MOST_CELLS = 5000  # That describe a column.
# One number of a list that stands in one cell, as in "3 17 42", "[3, 17, 42]" or "3-17-42".
ITEM = r"(?:[^][(){},;'\"\s-]|(?<!\d)-)+"

_ANY_NUMBER = re.compile(f"{PLAIN.pattern.pattern}|{HEX.pattern.pattern}")
_DATE_OR_TIME = re.compile(
    r"\d:\d\d(?:\D|$)|^\[?(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d+)$"
)
_OPENS_A_GAP, _LONGEST_GAP = np.isin(np.arange(256), list(b"nN#-?<")), 4


class Description:
    """`notation` is given if it had to be settled together with the delimiter."""

    def __init__(
        self, cells: Sequence[str], options: ReadOptions, notation: Notation | None = None
    ) -> None:
        self.options, self._settled = options, notation
        filled = [cell for cell in cells if cell][:_MOST_CELLS]
        self.cells = filled if takes_text(options.law) else present(filled)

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

    @property
    def are_labels(self) -> bool:
        return labels.are_labels(self.cells)

    @property
    def are_coins(self) -> bool:
        return labels.are_coins(self.cells)

    @property
    def are_draws_of_the_law(self) -> bool:
        """Whether a law of labels or strings could give most of the cells as they stand."""
        law = self.options.law
        return takes_text(law) and not law.shape and Verbatim(law).possible(self.cells).mean() > 0.5

    @property
    def grouping(self) -> Notation | None:
        return grouping_of(self.cells)

    def share(self, pattern: str | re.Pattern[str]) -> float:
        return share(self.cells, re.compile(pattern).fullmatch)

    def reading(self, is_file: bool) -> Spelling:
        """The spelling, or else one that refuses the first cell with advice."""
        return self.spelling or last_resort(self.cells, self.options, is_file)

    def fits(self, cell: str) -> bool:
        """Whether `cell` could be one of the values, and so is no heading."""
        if self.items:
            return share(re.findall(ITEM, cell), _ANY_NUMBER.fullmatch) >= 0.9
        return self.spelling is not None and self.spelling.fits(cell)

    def is_gap(self, cell: str) -> bool:
        """NaN among fractions, and a draw that a law cannot give, are findings and no gaps."""
        law = self.options.law
        if cell.lower() == "nan":
            return law is None and self.is_whole
        pattern = NOT_AVAILABLE if takes_text(law) else GAP
        return not cell or (pattern.fullmatch(cell) is not None and not self.fits(cell))

    def gaps_among(self, cells: Cells) -> np.ndarray:
        starts, ends = cells.spans[:, START], cells.spans[:, END]
        gaps = _OPENS_A_GAP[cells.codes[starts]]
        gaps[gaps] = ends[gaps] - starts[gaps] <= _LONGEST_GAP
        gaps[gaps] = ~np.isin(cells.codes[ends[gaps] - 1], list(b"0123456789"))
        words = cells.only(gaps).words()
        found = {word: self.is_gap(word.decode("latin-1")) for word in set(words)}
        gaps[gaps] = [found[word] for word in words]
        return gaps
