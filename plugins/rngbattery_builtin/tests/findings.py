"""Tests that make separate attempts along the stream, and report the most telling one."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import TypedDict

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, Series
from rngbattery_builtin.tests.words import WORTH_A_PLOT, WordTest

# Past this, a finding needs no better one, and the earliest and simplest is kept.
DECISIVE = -30

Scatter = tuple[str, str, str, np.ndarray, np.ndarray]  # A title, two axis labels, x and y.


class Finding(TypedDict):
    """Plain data, as a summary must be."""

    log10_p: float
    message: str
    statistic: float | None
    details: dict[str, object]
    scatter: Scatter | None


Summary = tuple[int, Finding]  # The attempts, and the best of their findings.


def finding(
    log10_p: float,
    message: str = "",
    statistic: float | None = None,
    details: dict[str, object] | None = None,
    scatter: Scatter | None = None,
) -> Finding:
    return {
        "log10_p": float(log10_p),
        "message": message,
        "statistic": statistic,
        "details": details or {},
        "scatter": scatter,
    }


def outcome_of(best: Finding, attempts: int, nothing_found: str) -> Outcome:
    log10_p = pvalues.best_of(best["log10_p"], attempts)
    if log10_p >= WORTH_A_PLOT:
        return Outcome(log10_p=log10_p, message=nothing_found)
    plot = None
    if best["scatter"]:
        title, x_label, y_label, x, y = best["scatter"]
        plot = Plot(title, x_label, y_label, [Series("this source", x, y, "points")])
    return Outcome(
        statistic=best["statistic"],
        log10_p=log10_p,
        message=best["message"],
        plot=plot,
        details=best["details"],
    )


class FindingTest(WordTest[Summary]):
    """The p-value is the best attempt's, times the number of attempts."""

    nothing_found: str
    min_words: int

    @abstractmethod
    def attempts(self, block: Block) -> Iterator[Finding]:
        """One finding for each attempt that this block is due."""

    def summarize(self, block: Block) -> Summary | None:
        return self.summary_of(self.attempts(block))

    def summary_of(self, attempts: Iterator[Finding]) -> Summary | None:
        summary = None
        for found in attempts:
            summary = self.merge(summary, (1, found)) if summary else (1, found)
            if found["log10_p"] <= DECISIVE:
                break
        return summary

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        best = min(earlier[1], later[1], key=lambda found: max(found["log10_p"], DECISIVE))
        return earlier[0] + later[0], best

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None:
            raise NotEnoughData(self.values_for(self.min_words))
        return outcome_of(summary[1], summary[0], self.nothing_found)
