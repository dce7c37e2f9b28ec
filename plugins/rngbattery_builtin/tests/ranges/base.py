"""What the tests of a range share: where they apply, and the worst of many tables of counts."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import (
    KIB,
    MIB,
    Block,
    NotApplicable,
    NotEnoughData,
    Outcome,
    Share,
    SourceInfo,
)
from rngbattery_builtin.tests.words import WordTest, about, times

_Summary = TypeVar("_Summary")

MIN_VALUES = 40

_SURELY_DUE = 30
_COUNTABLE_RANGE = 2**16
_FEWEST_DRAWS = 20
_DUE = 64
_SMALLEST_RANGE = 10  # Other tests see every value, and every short tuple, of a smaller one.


class ValueTest(WordTest[np.ndarray]):
    """A test of the count of each value of a narrow range, until each has been due a few times."""

    flaw = "uneven"
    reads_values = True
    tags = ("ranges",)

    @abstractmethod
    def judge(self, counts: np.ndarray, drawn: int) -> Outcome: ...

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.resolution.size > _COUNTABLE_RANGE:
            raise NotApplicable("the range is too wide for every value to come up")
        self.share = Share(max(self.bytes_at(_DUE * self.resolution.size), 64 * KIB))

    def summarize(self, block: Block) -> np.ndarray:
        return np.bincount(block.values, minlength=self.resolution.size)

    def evaluate(self, summary: np.ndarray | None) -> Outcome:
        if summary is None or summary.sum() < _FEWEST_DRAWS:
            raise NotEnoughData(_FEWEST_DRAWS)
        return self.judge(summary, int(summary.sum()))


class RemainderTest(WordTest[_Summary]):
    flaw = "uneven"
    reads_values = True
    endangers = "choices that are made from remainders or last digits, such as buckets and shards"
    tags = ("ranges",)
    share = Share(first=1 * MIB, by_1gib=12 * MIB, piece=512 * KIB)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.resolution.is_power_of_two:
            raise NotApplicable("the range is a power of two, whose low bits other tests see")
        if self.resolution.size < _SMALLEST_RANGE:
            raise NotApplicable(f"the range has fewer than {_SMALLEST_RANGE} values")

    def even_remainders(self, values: np.ndarray, modulus: int) -> np.ndarray:
        """Exactly uniform remainders: values beyond a multiple of `modulus` are left out."""
        size = self.resolution.size
        if size % modulus and values.max() >= size - size % modulus:
            values = values[values < size - size % modulus]
        return remainders_of(values, modulus)


def remainders_of(values: np.ndarray, modulus: int) -> np.ndarray:
    """NumPy divides by a constant several times faster than it takes a remainder."""
    if modulus <= np.iinfo(values.dtype).max:
        values = values - values // modulus * modulus
    return values.astype(np.intp)


class Counted(NamedTuple):
    counts: np.ndarray
    probabilities: np.ndarray
    describe: Callable[[int], str]  # A cell, as the subject of a sentence.


def worst_of(label: str, tables: Sequence[Counted]) -> Outcome:
    """The least p-value, of a whole table or of one cell, times the number of p-values."""
    # Exact tails are costly, so they are worked out only where a quick score points.
    scores = np.array([_quick_scores(table) for table in tables])
    spread, peaked = (tables[index] for index in scores.argmax(0))
    fit = pvalues.chi_squared_fit(spread.counts, spread.probabilities)
    cell, log10_p = pvalues.worst_cell(peaked.counts, peaked.probabilities)
    table = peaked
    if fit and fit.log10_p < log10_p:
        table, log10_p = spread, fit.log10_p
        cell = pvalues.worst_cell(table.counts, table.probabilities)[0]
    # The plainest account is a cell that stays all but empty, in the smallest table that has one.
    scarce = False
    for simple in sorted(tables, key=lambda table: len(table.counts)):
        shortfall = simple.counts.sum() * simple.probabilities - 10 * simple.counts
        if scarce := bool(shortfall.max() >= _SURELY_DUE):
            table, cell = simple, int(shortfall.argmax())
            break
    count, expected = int(table.counts[cell]), table.counts.sum() * table.probabilities[cell]
    seen = f"came up {times(count)}" if count else "never came up"
    return Outcome(
        label,
        count,
        log10_p=pvalues.best_of(log10_p, 2 * len(tables)),
        message=f"{table.describe(cell)} {seen}, where {about(expected)} would be usual",
        cause=int(scarce),
    )


def _quick_scores(table: Counted) -> tuple[float, float]:
    """Roughly how many standard deviations the table, and its worst cell, lie beyond the usual."""
    expected, cells = table.counts.sum() * table.probabilities, len(table.counts)
    squares = (table.counts - expected) ** 2 / (expected + 1)
    return (
        (squares.sum() - cells) / math.sqrt(2 * cells),
        math.sqrt(squares.max()) - math.sqrt(2 * math.log(cells)),
    )
