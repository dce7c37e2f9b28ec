"""Drift, and batches that are too alike or too different.

Statistic: in consecutive batches of 256, 4,096 and 32,768 draws, the counts below the median and
of those between the quartiles; the likelihood ratio G that a block's batches share one rate.
Null law: chi-squared, after Williams's correction, with half a percent of allowance on G. Too
even a spread fails too: shuffled decks and stratified batches are not independent.
Limits: each count must hold 10% to 90% of the law, and batches are compared within a block.
"""

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_numbers.base import DependenceTest, running_totals
from rngbattery_builtin.tests.drawn_numbers.plots import histogram

_SIZES = (256, 4096, 32768)
_ALLOWANCE = 1.005

_Summary = tuple[np.ndarray, np.ndarray]  # Cell counts; G, df and lattice step by event and size.


class Batches(DependenceTest):
    name = "dist_batches"
    flaw = "change"
    description = "drift, and batches of draws that are too alike or too different"
    endangers = "error bars, and any result from a part of the draws"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        levels, masses = self.cells.levels, self.cells.masses
        events = {"low": levels < 0.5, "central": np.abs(levels - 0.5) < 0.25}
        self._events = {name: e for name, e in events.items() if 0.1 <= masses[e].sum() <= 0.9}
        if not self._events:
            raise NotApplicable("one value holds most of the law")

    def summarize(self, block: Block) -> _Summary:
        located = self.locate(block)
        happened = [event[located.index] for event in self._events.values()]
        return located.counts, np.array([[_spread(h, size) for size in _SIZES] for h in happened])

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None or summary[0].sum() < 2 * _SIZES[0]:
            raise NotEnoughData(2 * _SIZES[0])
        uneven, even = [], []
        for name, rows in zip(self._events, summary[1], strict=True):
            for size, (ratio, df, step) in zip(_SIZES, rows.tolist(), strict=True):
                if df:
                    case = name, size, ratio / df
                    uneven.append((pvalues.chi_squared_upper(ratio / _ALLOWANCE - step, df), case))
                    even.append((pvalues.chi_squared_lower(ratio * _ALLOWANCE + step, df), case))
        if not uneven:  # Only a sampler far from its law makes every block one-sided.
            return Outcome(log10_p=0, too_good_log10_p=0, message="the batches do not vary")
        name, size, dispersion = min(uneven + even)[1]
        return Outcome(
            statistic=dispersion,
            log10_p=pvalues.best_of(min(uneven)[0], len(uneven)),
            too_good_log10_p=pvalues.best_of(min(even)[0], len(even)),
            message=f"the number of {name} values in batches of {size:,} has {dispersion:.3g} "
            "times the variance that independent draws give",
            plot=histogram(self.cells, running_totals(summary[0])),
        )


def _spread(happened: np.ndarray, size: int) -> tuple[float, int, float]:
    counts = happened[: happened.size - happened.size % size].reshape(-1, size).sum(axis=1)
    if counts.size < 2 or not 0.05 < counts.mean() / size < 0.95:
        return 0.0, 0, 0.0
    mean = counts.mean()
    ratio = 2 * (special.rel_entr(counts, mean) + special.rel_entr(size - counts, size - mean))
    inverse = 1 / mean + 1 / (size - mean)
    williams = 1 + (inverse - 1 / size) * (1 + 1 / counts.size) / 6
    return float(ratio.sum()) / williams, counts.size - 1, counts.size * inverse / 2
