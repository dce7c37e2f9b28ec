"""Spikes and gaps: the least likely count in any window of neighbouring cells.

Statistic: the count in windows of 1, 2, 4... cells, which overlap by half.
Null law: the exact binomial tail, times the number of windows of that width and the number of
widths. Limits: conservative, since the windows overlap. The narrowest holds about 1/45,000.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome, Table
from rngbattery_builtin.tests.count_table import count_table
from rngbattery_builtin.tests.drawn_numbers.base import (
    HistogramTest,
    expected_and_seen,
    least_likely,
)
from rngbattery_builtin.tests.drawn_numbers.plots import histogram


class WorstCell(HistogramTest):
    name = "dist_worst_cell"
    description = "spikes and gaps: the least likely count in a window of any width"
    endangers = "any result that depends on the values in that range"

    def judge(self, totals: np.ndarray) -> Outcome:
        cells, total = self.cells, int(totals[-1])
        found = []
        for width in (2**power for power in range((cells.count - 1).bit_length())):
            start = np.arange(0, cells.count - width + 1, max(width // 2, 1))
            chances = cells.between(start, start + width)
            worst, log10_p = least_likely(totals[start + width] - totals[start], total, chances)
            window = int(start[worst]), int(start[worst]) + width
            found.append((log10_p + np.log10(start.size), window, chances.nominal[worst]))
        log10_p, window, chance = min(found)
        seen = totals[window[1]] - totals[window[0]]
        return Outcome(
            statistic=seen,
            log10_p=pvalues.best_of(log10_p, len(found)),
            message=expected_and_seen(total * chance, cells.describe(*window), seen),
            plot=histogram(cells, totals, window),
            table=self._table(totals),
        )

    def _table(self, totals: np.ndarray) -> Table | None:
        """Of a discrete law. Values too rare to be expected share a row at each end."""
        cells, rare = self.cells, 0.1 / totals[-1]
        if not cells.claim.discrete:
            return None
        inner = np.flatnonzero((cells.below > rare) & (cells.above > rare))
        cuts = np.unique([0, *inner, cells.count])

        def spell(row: int) -> str:
            return cells.describe(cuts[row], cuts[row + 1]).removeprefix("equal to ")

        return count_table(np.diff(totals[cuts]), cells.between(cuts[:-1], cuts[1:]).nominal, spell)
