"""Tests that sort observations into cells of known probability, and judge them by chi-squared."""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import KIB, MIB, Block, Outcome, Plot, Series, Share, SourceInfo
from rngbattery_builtin.tests.words import WORTH_A_PLOT, WordTest, about, times

# Tests with one share take the same pieces, while those are still in the cache.
TEXTBOOK_SHARE = Share(first=1 * MIB, by_1gib=12 * MIB, piece=512 * KIB)

_MOST_BARS = 128

Counts = dict[str, np.ndarray]


def uniforms_share(source: SourceInfo) -> Share:
    """The textbook share for a test whose cost goes by values, not by bytes."""
    if source.value_bits > 1:
        return TEXTBOOK_SHARE
    return Share(first=128 * KIB, by_1gib=1 * MIB, piece=64 * KIB)


class Table(NamedTuple):
    probabilities: np.ndarray | None  # None for equal cells.
    describe: Callable[[int], str]  # A cell, as the subject of a sentence.
    min_values: int


class CellTest(WordTest[tuple[int, Counts]]):
    share: Share | None = TEXTBOOK_SHARE

    @abstractmethod
    def tables(self) -> dict[str, Table]:
        """The law of each set of counts, by its label."""

    @abstractmethod
    def count(self, block: Block) -> Counts:
        """The counts in one block, by label."""

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._tables = self.tables()

    def summarize(self, block: Block) -> tuple[int, Counts]:
        return len(block), self.count(block)

    def evaluate(self, summary: tuple[int, Counts] | None) -> list[Outcome]:
        values, counts = summary or (0, {})
        return [
            fit_outcome(label, counts[label], table.probabilities, table.describe)
            if values >= table.min_values
            else Outcome(label, needs=table.min_values)
            for label, table in self._tables.items()
        ]


def fit_outcome(
    label: str, counts: np.ndarray, probabilities: np.ndarray | None, describe: Callable[[int], str]
) -> Outcome:
    fit = pvalues.chi_squared_fit(counts, probabilities)
    if fit is None:  # Enough values gave few observations, as a stuck source does.
        return Outcome(label, log10_p=0.0, too_good_log10_p=0.0, message="too few observations")
    total = int(counts.sum())
    if probabilities is None:
        expected = np.broadcast_to(total / counts.size, counts.shape)
        ends = int(counts.argmax()), int(counts.argmin())
        worst = max(ends, key=lambda cell: abs(counts[cell] - expected[cell]))
    else:
        expected = total * probabilities
        worst = int(np.argmax(np.abs(counts - expected) / np.sqrt(expected + 1)))
    message = (
        f"{describe(worst)} came up {times(counts[worst])}, where {about(expected[worst])} "
        "would be usual"
    )
    if fit.too_good_log10_p < min(fit.log10_p, WORTH_A_PLOT):
        message = (
            f"the count of {describe(worst)} is the least usual, and chi-squared is only "
            f"{fit.statistic:,.1f} on {fit.df:,} degrees of freedom"
        )
    suspect = min(fit.log10_p, fit.too_good_log10_p) < WORTH_A_PLOT
    return Outcome(
        label,
        fit.statistic,
        log10_p=fit.log10_p,
        too_good_log10_p=fit.too_good_log10_p,
        message=message,
        plot=_counts_plot(counts, expected, worst) if suspect else None,
        details={"df": fit.df, "observations": total},
    )


def _counts_plot(counts: np.ndarray, expected: np.ndarray, worst: int) -> Plot:
    first = min(max(worst - _MOST_BARS // 2, 0), max(counts.size - _MOST_BARS, 0))
    shown = np.arange(first, min(first + _MOST_BARS, counts.size))
    series = [
        Series("seen", shown, counts[shown], "bars"),
        Series("expected", shown, expected[shown].round(2), "reference"),
    ]
    return Plot("Counts against a perfect source's", "cell", "count", series)
