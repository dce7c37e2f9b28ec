"""The count of each value, from the values themselves or from a tally."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, NotEnoughData, Outcome, Share, SourceInfo, Test
from rngbattery_builtin.tests.values import tails
from rngbattery_builtin.tests.values.base import (
    FEWEST,
    MOST,
    first_values,
    part_chances,
    part_edges,
    parts_of,
)
from rngbattery_builtin.tests.values.tallies import under_law

WIDEST_COUNTED = 2**16  # A wider range is counted in parts.

_PARTS = 640


class CountTest(Test[np.ndarray]):
    """Each cell is a value, or a part of a wide range. `chances` are the cells'."""

    flaw = "uneven"
    kinds: ClassVar[tuple[str, ...]] = ("iid", "tally")
    tags = ("values",)
    endangers = "every use: some values are more likely than others"

    @abstractmethod
    def judge(self, counts: np.ndarray) -> Outcome | Sequence[Outcome]: ...

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._tallied: np.ndarray | None = None
        self._names: list[str] | None = None
        self.share = Share(0)
        if source.resolution is None:
            self._tallied, self.chances, self._names = under_law(source)
            self.are_values = True
            return
        size = source.resolution.size
        self.are_values = size <= WIDEST_COUNTED
        self.edges = range(size + 1) if self.are_values else part_edges(size, _PARTS)
        self.chances = np.full(size, 1 / size) if self.are_values else part_chances(self.edges)
        if source.tally is None:
            self.share = Share(16 * MIB) if self.are_values else first_values(source, MOST)
        else:
            self._tallied = np.zeros(self.chances.size, np.int64)
            values = np.array(list(source.tally), np.uint64)
            np.add.at(self._tallied, self._cells(values), list(source.tally.values()))

    def _cells(self, values: np.ndarray) -> np.ndarray:
        if self.are_values:
            return values.astype(np.intp)
        return parts_of(values, self.edges)

    def summarize(self, block: Block) -> np.ndarray:
        return np.bincount(self._cells(block.values), minlength=self.chances.size)

    def evaluate(self, summary: np.ndarray | None) -> Outcome | Sequence[Outcome]:
        counts = self._tallied if summary is None else summary
        if counts is None or counts.sum() < FEWEST:
            raise NotEnoughData(FEWEST)
        return self.judge(counts)

    def spell(self, cell: int) -> str:
        if self._names is not None:
            return self._names[cell]
        if self.are_values:
            return self.source.name_of(cell)
        return f"{self.edges[cell] / self.edges[-1]:.0%}"

    def subject(self, start: int, stop: int) -> str:
        """Some neighbouring cells, as the subject of a sentence."""
        if not self.are_values:
            low, high = (100 * self.edges[cell] / self.edges[-1] for cell in (start, stop))
            return f"values from {low:.3g}% to {high:.3g}% of the range"
        if stop - start == 1:
            return f"the value {self.spell(start)}"
        return f"the values from {self.spell(start)} to {self.spell(stop - 1)}"


def pearson_tail(counts: np.ndarray, chances: np.ndarray, too_even: bool = False) -> float:
    """The smaller of two bounds on one tail: the limit law's for thick cells, and Chernoff's."""
    order, mean = np.argsort(chances, kind="stable"), counts.sum() / counts.size
    are_equal = chances.max() - chances.min() < 1e-9 / counts.size
    is_thin = are_equal and mean < tails.THICK
    bounds = [tails.pearson(counts, mean, counts.size - 1, too_even)] if is_thin else []
    if mean >= pvalues.MIN_EXPECTED or not are_equal:
        fit = pvalues.chi_squared_fit(counts[order], chances[order])
        bounds += [] if fit is None else [fit.too_good_log10_p if too_even else fit.log10_p]
    return min(bounds, default=0.0)
