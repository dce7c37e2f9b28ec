"""What the tests of draws from a law share: one set of cells for a run, one search for a block."""

import functools
import weakref
from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import (
    MIB,
    Block,
    NotApplicable,
    NotEnoughData,
    Outcome,
    Share,
    SourceInfo,
    Test,
    integer_parameter,
)
from rngbattery_builtin.tests.drawn_numbers.cells import Cells, Chances
from rngbattery_builtin.tests.drawn_numbers.claim import FINEST
from rngbattery_builtin.tests.drawn_numbers.locate import locate, padded

MIN_DRAWS = 30
COSTLY_SHARE = Share(first=32 * MIB, by_1gib=128 * MIB, piece=4 * MIB)


class Located:
    """The draws of a block as float64, without NaN, and their cells."""

    def __init__(self, values: np.ndarray, cells: Cells) -> None:
        self.cells = cells
        values = values.astype(np.float64)
        self.values = values[~np.isnan(values)] if np.isnan(values).any() else values
        if cells.claim.circular:  # Angles come wrapped around 0 or around loc.
            low, high = cells.support
            outside = np.isfinite(self.values) & ((self.values < low) | (self.values > high))
            self.values[outside] = low + (self.values[outside] - low) % (high - low)

    @functools.cached_property
    def index(self) -> np.ndarray:
        return locate(padded(self.cells.edges), self.values)

    @functools.cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self.index, minlength=self.cells.count)


# Memos of pure functions. Each entry lasts as long as its run or its block.
_CELLS: "weakref.WeakKeyDictionary[SourceInfo, dict[int, Cells]]" = weakref.WeakKeyDictionary()
_LOCATED: "weakref.WeakKeyDictionary[Block, Located]" = weakref.WeakKeyDictionary()


class SampleTest(Test):
    flaw = "uneven"
    kinds = ("sample",)
    tags: ClassVar[tuple[str, ...]] = ("dist",)
    needs_spread = True

    def __init__(self, cells: int = FINEST) -> None:
        """`cells` is about how many the body of the law is cut into."""
        self._most_cells = integer_parameter("cells", cells, 256, FINEST)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        known = _CELLS.setdefault(source, {})
        if self._most_cells not in known:
            known[self._most_cells] = Cells(source, self._most_cells)
        self.cells = known[self._most_cells]
        if self.needs_spread and self.cells.count == 1:
            raise NotApplicable("the law has only one value that the draws' type can hold")

    def locate(self, block: Block) -> Located:
        located = _LOCATED.get(block)
        if located is None or located.cells is not self.cells:
            located = _LOCATED[block] = Located(block.values, self.cells)
        return located


class DependenceTest(SampleTest):
    """A test of how draws depend on each other, which leaves their law to other tests."""

    flaw = "order"
    tags = ("dist", "dependence")


class HistogramTest(SampleTest):
    """A test that needs only the count of each cell."""

    def summarize(self, block: Block) -> np.ndarray:
        return self.locate(block).counts

    def evaluate(self, summary: np.ndarray | None) -> Outcome | Sequence[Outcome]:
        return self.judge(running_totals(summary))

    @abstractmethod
    def judge(self, totals: np.ndarray) -> Outcome | Sequence[Outcome]:
        """`totals` holds the number of draws before each cut."""


def running_totals(counts: np.ndarray | None) -> np.ndarray:
    if counts is None or counts.sum() < MIN_DRAWS:
        raise NotEnoughData(MIN_DRAWS)
    return np.append(0, np.cumsum(counts))


def cdf_distances(cells: Cells, totals: np.ndarray) -> np.ndarray:
    """At each cut, by how much the share of draws before it lies outside the law's margins."""
    excess = totals / totals[-1] - cells.below
    return excess - np.clip(excess, -cells.down, cells.up)


def least_likely(counts: np.ndarray, total: int, chances: Chances) -> tuple[int, float]:
    """Which binomial count is the most surprising, and its exact two-sided log10 p."""
    seen, shares = counts / total, chances.nearest(counts, total)
    surprise = special.rel_entr(seen, shares) + special.rel_entr(1 - seen, 1 - shares)
    suspects = np.argpartition(surprise, -min(3, surprise.size))[-3:].tolist()
    log10_p, worst = min((pvalues.binomial(counts[i], total, shares[i]), i) for i in suspects)
    return worst, log10_p


def expected_and_seen(expected: float, place: str, seen: int) -> str:
    amount = f"{expected:,.0f}" if expected >= 100 else f"{expected:.3g}"
    return f"{amount} values expected {place}, {seen:,} seen"
