"""Float32 values passed off as float64.

Statistic: the number of draws that float32 holds exactly.
Null law: below a Poisson count, whose mean allows each float32 value in a cell the most that one
value may hold, and 5% more.
Limits: continuous laws in float64 only, and not rounded text.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, Outcome, SourceInfo
from rngbattery_builtin.tests.samples.base import SampleTest, running_totals
from rngbattery_builtin.tests.samples.plots import histogram

_LARGEST_CHANCE = 1e-3
_CANCELLATION = 0.05  # A subtraction in a sound sampler leaves some values with few digits.

_Summary = tuple[np.ndarray, int]


class Precision(SampleTest):
    name = "dist_precision"
    description = "float64 draws that hold no more than float32"
    endangers = "large samples, and results that need the digits that the type promises"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        cells = self.cells
        with np.errstate(all="ignore"):
            nearest = np.minimum(np.abs(cells.bounds[:-1]), np.abs(cells.bounds[1:]))
            singles = 1 + cells.widths / (nearest * 2.0**-24)
            chances = singles * cells.point_masses() / cells.masses
        self._judged = (chances < _LARGEST_CHANCE) & (cells.widths < nearest)
        self._chances = np.where(self._judged, chances + _CANCELLATION, 0)
        double = cells.rounding.dtype.name == "float64" and not cells.rounding.in_text
        if cells.claim.discrete or not double or not self._judged.any():
            raise NotApplicable("it applies to float64 draws from a continuous law")

    def summarize(self, block: Block) -> _Summary:
        located = self.locate(block)
        with np.errstate(all="ignore"):
            short = located.values.astype(np.float32) == located.values
        return located.counts, int(self._judged[located.index[short]].sum())

    def evaluate(self, summary: _Summary | None) -> Outcome:
        counts, seen = summary or (None, 0)
        totals = running_totals(counts)
        allowed = float(np.diff(totals) @ self._chances)
        return Outcome(
            statistic=seen,
            log10_p=pvalues.poisson_upper(seen, allowed) if seen > allowed else 0.0,
            message=f"{seen:,} of {totals[-1]:,} float64 draws are exactly float32 values, "
            f"where chance explains {math.ceil(allowed):,} at most",
            plot=histogram(self.cells, totals),
        )
