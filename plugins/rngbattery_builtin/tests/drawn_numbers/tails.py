"""The counts in each tail and in both, out to where a thousandth of a draw is expected.

Statistic: the number of draws beyond thresholds whose tail probabilities fall by sqrt(2).
Null law: the exact binomial tail of the least likely count, times the number of thresholds.
Limits: conservative, since the counts are nested.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import NotApplicable, Outcome
from rngbattery_builtin.tests.drawn_numbers.base import (
    HistogramTest,
    expected_and_seen,
    least_likely,
)
from rngbattery_builtin.tests.drawn_numbers.cells import Chances
from rngbattery_builtin.tests.drawn_numbers.plots import tail_plot

_LARGEST = 0.51  # More than this is no tail.


class Tails(HistogramTest):
    name = "dist_tails"
    description = "the number of draws in each tail, out to the last few expected"
    endangers = "estimates of rare events, risk and extreme quantiles"

    def judge(self, totals: np.ndarray) -> list[Outcome]:
        cells, total = self.cells, int(totals[-1])
        levels = 2.0 ** -np.arange(3, math.log2(1000 * total), 0.5)
        # The outermost cuts with at least that much beyond them, or else the ends.
        left = np.minimum(np.searchsorted(cells.below, levels), cells.count - 1)
        right = np.maximum(cells.count - np.searchsorted(cells.above[::-1], levels), 1)
        has_left, has_right = cells.below[left] <= _LARGEST, cells.above[right] <= _LARGEST
        sides = {
            "both": (left, right, has_left & has_right & (left < right)),
            "left": (left, np.full_like(left, cells.count), has_left),
            "right": (np.zeros_like(right), right, has_right),
        }
        plot, outcomes = tail_plot(cells, totals), []
        for label, (lower, upper, usable) in sides.items():
            if not usable.any():
                continue
            lower, upper = np.unique([lower[usable], upper[usable]], axis=1)
            counts = totals[lower] + total - totals[upper]
            parts = cells.between(0 * lower, lower), cells.between(upper, 0 * upper + cells.count)
            chances = Chances(*np.minimum(np.add(*parts), 1))
            worst, log10_p = least_likely(counts, total, chances)
            place = self._place(lower[worst], upper[worst])
            outcomes.append(
                Outcome(
                    label,
                    counts[worst],
                    log10_p=pvalues.best_of(log10_p, counts.size),
                    message=expected_and_seen(total * chances.nominal[worst], place, counts[worst]),
                    plot=plot,
                )
            )
        if not outcomes:
            raise NotApplicable("the law has no tail")
        return outcomes

    def _place(self, lower: int, upper: int) -> str:
        cells = self.cells
        low, high = cells.spell(cells.bounds[lower]), cells.spell(cells.bounds[upper])
        if lower > 0 and upper < cells.count and low == f"-{high}":
            return f"beyond +/-{high}"
        sides = [f"below {low}"] * bool(lower > 0) + [f"above {high}"] * bool(upper < cells.count)
        return " or ".join(sides)
