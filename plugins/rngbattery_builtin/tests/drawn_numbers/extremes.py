"""The smallest and the largest draw.

Statistic: each of the two. Null law: P(largest <= x) = F(x)^n, two-sided, at the edges of the
cell that it falls in. Limits: a law whose CDF is a numerical integral is known only to about 1e-7,
so one outlier among a million draws cannot fail it.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, Outcome
from rngbattery_builtin.tests.drawn_numbers.base import SampleTest, running_totals
from rngbattery_builtin.tests.drawn_numbers.plots import tail_plot

_LONE_GAP = 30  # Empty cells.

_Summary = tuple[np.ndarray, float, float]


class Extremes(SampleTest):
    name = "dist_extremes"
    description = "the smallest and the largest draw: outliers, and tails cut short"
    endangers = "estimates of rare events, and any result that one wild value can spoil"

    def summarize(self, block: Block) -> _Summary:
        located = self.locate(block)
        values = located.values
        return located.counts, float(values.min(initial=np.inf)), float(values.max(initial=-np.inf))

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        return earlier[0] + later[0], min(earlier[1], later[1]), max(earlier[2], later[2])

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        counts, smallest, largest = summary or (None, 0.0, 0.0)
        totals = running_totals(counts)
        cells, total, plot = self.cells, int(totals[-1]), tail_plot(self.cells, totals)
        first, last = np.flatnonzero(np.diff(totals))[[0, -1]]
        # From the end of the line to either side of the extreme's cell.
        left = cells.between(np.array([0, 0]), np.array([first + 1, first]))
        right = cells.between(np.array([last, last + 1]), np.array([cells.count] * 2))
        outcomes = []
        for label, value, chances in (("smallest", smallest, left), ("largest", largest, right)):
            too_far = pvalues.binomial_upper(1, total, chances.most[0])
            too_near = pvalues.binomial_lower(0, total, chances.least[1])
            if too_far < too_near:
                remark = f"so extreme a value has probability {10**too_far:.2g} or less"
            else:
                remark = f"{total * chances.nominal[1]:,.1f} values were expected beyond it"
            outcomes.append(
                Outcome(
                    label,
                    value if math.isfinite(value) else None,
                    log10_p=pvalues.two_sided(too_far, too_near),
                    message=f"the {label} of {total:,} draws is {cells.spell(value)}; {remark}",
                    plot=plot,
                    cause=int(too_far < too_near and _is_lone(totals, label == "largest")),
                )
            )
        return outcomes


def _is_lone(totals: np.ndarray, largest: bool) -> bool:
    """Whether the extreme is an outlier, and not the end of a tail that is too heavy."""
    occupied = np.flatnonzero(np.diff(totals))
    return occupied.size > 1 and int(np.diff(occupied)[-largest]) > _LONE_GAP
