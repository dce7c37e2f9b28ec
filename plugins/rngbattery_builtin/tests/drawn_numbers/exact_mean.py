"""A mean too close to the law's: a sample that was centred, or made of antithetic pairs.

Statistic: the distance d of the draws' mean from the law's, in standard errors, plus rounding.
Null law: the mean has a density near the normal's 0.4 there, so the probability is about 0.8 d.
The p-value is 2 d. Limits: smooth continuous laws with a variance that 1,000 draws can show.
"""

import math
import warnings

import numpy as np

from rngbattery.plugin import Block, NotApplicable, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_numbers.base import SampleTest, running_totals
from rngbattery_builtin.tests.drawn_numbers.plots import histogram
from rngbattery_builtin.tests.drawn_numbers.score_sum import mean_and_deviation

_MIN_DRAWS = 1000
_MOST_KURTOSIS = 200
_SMOOTH = 10  # The density times the standard deviation. Spikes would put the sum on a lattice.

_Summary = tuple[np.ndarray, float]


class ExactMean(SampleTest):
    name = "dist_exact_mean"
    description = "a mean too close to the law's, as after centring or antithetic pairing"
    endangers = "error bars, since the draws are not independent"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        cells = self.cells
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            offsets = (cells.middles() - cells.centre) / cells.spread
            mean, deviation = mean_and_deviation(offsets, cells.masses)
            kurtosis = cells.masses @ ((offsets - mean) / np.float64(deviation)) ** 4
            self._deviation = deviation * cells.spread
            smooth = cells.masses[cells.densities * self._deviation < _SMOOTH].sum() > 0.5
            known = not cells.claim.discrete and not cells.claim.absolute_error
            fits = known and smooth and kurtosis < _MOST_KURTOSIS
            self._mean = cells.claim.mean() if fits else math.nan
        if not math.isfinite(self._mean):
            raise NotApplicable("it applies to smooth continuous laws with light tails")
        typical = np.array([abs(self._mean) + self._deviation])
        self._rounding = float(cells.rounding.spacing(typical)[0]) / self._deviation

    def summarize(self, block: Block) -> _Summary:
        located = self.locate(block)
        with np.errstate(all="ignore"):
            return located.counts, float(((located.values - self._mean) / self._deviation).sum())

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None or summary[0].sum() < _MIN_DRAWS:
            raise NotEnoughData(_MIN_DRAWS)
        root = math.sqrt(summary[0].sum())
        distance = abs(summary[1]) / root if math.isfinite(summary[1]) else math.inf
        return Outcome(
            statistic=distance,
            p_value=min(2 * (distance + self._rounding * root), 1),
            message=f"the mean lies within {distance:.2g} standard errors of the law's",
            plot=histogram(self.cells, running_totals(summary[0])),
        )
