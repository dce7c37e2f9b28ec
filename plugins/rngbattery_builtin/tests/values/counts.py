"""How often each value came: a loaded die, a biased coin, an unfair split.

Statistics: the least likely count, and Pearson's sum over all.
Null law: each count is binomial, and its exact tail is multiplied by their number. Pearson's sum
has the law of `tails.pearson`, or chi-squared's where cells are thick.
Limits: a range of more than 65,536 values is counted in 10 parts.
"""

import bisect
import functools

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.count_table import MOST_LISTED, count_plot, count_table
from rngbattery_builtin.tests.values.base import MOST, usual
from rngbattery_builtin.tests.values.counted import CountTest, pearson_tail
from rngbattery_builtin.tests.words import percent, times

_PARTS = 10


class Counts(CountTest):
    name = "value_counts"
    description = "how often each value comes"
    alpha_share = 0.45

    def judge(self, counts: np.ndarray) -> list[Outcome]:
        step = 1 if self.are_values else counts.size // _PARTS
        counts, chances = (each.reshape(-1, step).sum(axis=1) for each in (counts, self.chances))
        plot = count_plot(counts, chances, lambda cell: self.spell(cell * step))
        table = count_table(counts, chances, self.spell) if self._is_listed(counts) else None
        if (impossible := np.flatnonzero((chances == 0) & (counts > 0))).size:
            cell = int(impossible[0])
            found = f"{self.subject(cell, cell + 1)} came up {times(int(counts[cell]))}"
            message = f"{found}, and the law cannot give it"
            return [Outcome(failed=True, message=message, plot=plot, table=table)]
        possible, total = np.flatnonzero(chances), int(counts.sum())
        if possible.size == 1:
            return [Outcome(failed=False, message="the law has one value", plot=plot, table=table)]
        worst, log10_p = _least_likely(counts[possible], chances[possible])
        cell = int(possible[worst])
        message = (
            f"{self.subject(cell * step, (cell + 1) * step)} came up "
            f"{usual(int(counts[cell]), total * chances[cell])}"
        )
        outcomes = [
            Outcome(
                "worst",
                int(counts[cell]),
                log10_p=log10_p,
                message=message,
                plot=plot,
                table=table,
                sensitivity=functools.partial(self._sensitivity, total, chances[possible])
                if total <= MOST or self.source.tally
                else "",
            )
        ]
        if possible.size > 2:
            fit = pearson_tail(counts[possible], chances[possible])
            outcomes.append(Outcome("all", log10_p=fit, message=message))
        return outcomes

    def _is_listed(self, counts: np.ndarray) -> bool:
        """Among many values that each come seldom, the extremes say nothing."""
        return self.are_values and (counts.size <= MOST_LISTED or counts.max() > 2)

    def _sensitivity(self, total: int, chances: np.ndarray, log10_threshold: float) -> str:
        """The count that just fails is the median of the source that this describes."""
        chance, tails = float(chances.max()), 2 * chances.size if chances.size > 2 else 2

        def fails(count: int) -> bool:
            return (
                pvalues.best_of(pvalues.binomial_upper(count, total, chance), tails)
                < log10_threshold
            )

        count = bisect.bisect_left(range(total + 1), True, key=fails)
        if count > total:
            return "So few values cannot show even a gross bias."
        subject = "a value" if self.are_values else "a tenth of the range"
        subject = subject if chances.min() > 0.999 * chance else "the likeliest value"
        due = percent(chance * total, total, count / total)
        return (
            f"A pass can hide a bias: if {subject} came up {percent(count, total, chance)} of the "
            f"time, not {due}, about half of such runs would fail."
        )


def _least_likely(counts: np.ndarray, chances: np.ndarray) -> tuple[int, float]:
    if counts.size > 2:
        return pvalues.worst_cell(counts, chances)
    cell = int((counts / chances).argmax())  # The other count says the same.
    return cell, pvalues.binomial(counts[cell], counts.sum(), chances[cell])
