"""Chi-squared on cells of about equal probability, from coarse to as fine as the data allows.

Statistic: Pearson's, on 16, 256 and 4,096 cells, and on cells that expect about 20 draws.
Null law: chi-squared, with the far-tail correction of `pvalues.chi_squared_fit`. Too good a fit
fails too: stratified and quasi-random draws are not independent.
Limits: cells that expect fewer than 10 draws are merged.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import NotEnoughData, Outcome
from rngbattery_builtin.tests.drawn_numbers.base import (
    HistogramTest,
    expected_and_seen,
    least_likely,
)
from rngbattery_builtin.tests.drawn_numbers.plots import histogram

_PER_CELL = 20
_SCALES = {"coarse": 16, "medium": 256, "fine": 4096, "finest": 32768}


class ChiSquared(HistogramTest):
    name = "dist_chi_squared"
    description = "chi-squared against the claimed law, on 16 to 32,768 cells"
    endangers = "any result that depends on the shape of the law"

    def judge(self, totals: np.ndarray) -> list[Outcome]:
        cells, total = self.cells, int(totals[-1])
        plot = histogram(cells, totals)
        outcomes: list[Outcome] = []
        sizes = {0}
        for label, groups in _SCALES.items():
            cuts = cells.equal_cuts(max(min(groups, total // _PER_CELL), 2))
            counts, chances = np.diff(totals[cuts]), cells.between(cuts[:-1], cuts[1:])
            nominal = pvalues.chi_squared_fit(counts, chances.nominal)
            if nominal is None or cuts.size in sizes:
                continue
            sizes.add(cuts.size)
            fit = pvalues.chi_squared_fit(counts, chances.nearest(counts, total))
            worst, _ = least_likely(counts, total, chances)
            place = cells.describe(cuts[worst], cuts[worst + 1])
            example = expected_and_seen(total * chances.nominal[worst], place, counts[worst])
            statistic, size = (fit or nominal).statistic, nominal.df + 1
            outcomes.append(
                Outcome(
                    label,
                    statistic,
                    log10_p=fit.log10_p if fit else 0.0,
                    too_good_log10_p=nominal.too_good_log10_p,
                    message=f"chi-squared is {statistic:,.1f} on {size:,} cells; {example}",
                    plot=plot,
                )
            )
        if not outcomes:
            rest = max(1 - cells.masses.max(), 1e-18)
            raise NotEnoughData(max(round(_PER_CELL / rest), 2 * total))
        return outcomes
