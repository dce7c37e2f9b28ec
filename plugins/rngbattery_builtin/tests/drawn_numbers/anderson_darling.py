"""Anderson-Darling against the claimed law.

Statistic: n times the sum, over the cells' edges, of the squared distance between the two CDFs
over F (1 - F), each weighted by the smaller of its two cells.
Null law: that of sum(Z_j^2 / (j (j + 1))), by Smirnov's integral. At finite n the far tail is
heavier, so the p-value is multiplied by 1 + A^4 / n, up to the sqrt(A^2) that one draw needs.
Limits: the weights make it conservative for discrete laws.
"""

import math

import numpy as np

from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.drawn_numbers.base import (
    HistogramTest,
    cdf_distances,
    expected_and_seen,
)
from rngbattery_builtin.tests.drawn_numbers.plots import tail_plot

_NODES = (1 - np.cos(np.pi * (np.arange(64) + 0.5) / 64)) / 2
_ODD = np.arange(1, 40, 2)[:, None]


def limiting_tail(statistic: float) -> float:
    """log10 of P(A^2 >= statistic) as n grows."""
    if statistic < 0.05:
        return 0.0
    if statistic > 50:  # The first eigenvalue decides; the others contribute the sqrt(3).
        scaled = math.sqrt(3 / (math.pi * statistic))
    else:
        start, stop = _ODD * (_ODD + 1), (_ODD + 1) * (_ODD + 2)
        y = start + (stop - start) * _NODES
        determinant = np.abs(np.cos(np.pi / 2 * np.sqrt(1 + 4 * y))) / (np.pi * y)
        smooth = np.sqrt((y - start) * (stop - y) / determinant) / y
        terms = (smooth * np.exp(statistic * (1 - y / 2))).mean(axis=1)
        scaled = terms[0::2].sum() - terms[1::2].sum()
    return min((math.log(scaled) - statistic) / math.log(10), 0)


def upper_tail(statistic: float, count: int) -> float:
    finite_n = 1 + min(statistic**2 / count, math.sqrt(statistic))
    return min(limiting_tail(statistic) + math.log10(finite_n), 0)


class AndersonDarling(HistogramTest):
    name = "dist_anderson_darling"
    description = "Anderson-Darling distance from the claimed law, which weighs the tails"
    endangers = "any probability or quantile estimated from the draws, most of all in the tails"

    def judge(self, totals: np.ndarray) -> Outcome:
        cells, total = self.cells, int(totals[-1])
        variances = np.maximum((cells.below * cells.above)[1:-1], 1e-300)
        squares = cdf_distances(cells, totals)[1:-1] ** 2 / variances
        statistic = total * float(squares @ np.minimum(cells.masses[:-1], cells.masses[1:]))
        cut = 1 + int((squares * (total * variances > 1)).argmax())
        start, stop = (0, cut) if cells.below[cut] <= 0.5 else (cut, cells.count)
        expected = total * min(cells.below[cut], cells.above[cut])
        seen = totals[stop] - totals[start]
        return Outcome(
            statistic=statistic,
            log10_p=upper_tail(statistic, total),
            message=expected_and_seen(expected, cells.describe(start, stop), seen),
            plot=tail_plot(cells, totals),
        )
