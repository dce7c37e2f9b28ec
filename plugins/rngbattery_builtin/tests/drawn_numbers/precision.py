"""Draws that were rounded to a narrower float type than the one they are said to have.

Statistic: for each narrower type, the number of draws that it holds exactly.
Null law: below a Poisson count, whose mean allows each such value in a cell the most that one
value may hold, and 5% more. Under a discrete law only draws too large for the type to hold
every whole number are judged, and about half of those at most can fit.
Limits: not rounded text, and not discrete laws of the user's own.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, Outcome, SourceInfo
from rngbattery_builtin.numerics.float_types import (
    FLOAT64,
    FLOAT_TYPES,
    FloatType,
    exact_fits,
    precision_advice,
)
from rngbattery_builtin.tests.drawn_numbers.base import SampleTest, running_totals
from rngbattery_builtin.tests.drawn_numbers.plots import histogram

_LARGEST_CHANCE = 0.1
_CANCELLATION = 0.05  # A subtraction in a sound sampler leaves some values with few digits.
_LAST_BIT = 0.05  # The share of draws that must use a type's last bit for it to be blamed.

# Cell counts; for each type the draws that fit, those among the judged, and those that just fit.
_Summary = tuple[np.ndarray, np.ndarray]


class Precision(SampleTest):
    name = "dist_precision"
    flaw = ""
    description = "draws that all fit a narrower float type than they are said to have"
    endangers = "large samples, and results that need the digits that the type promises"
    version = 2

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        rounding = self.cells.rounding
        bits = rounding.type.bits if rounding.in_floats else 64
        with np.errstate(all="ignore"):
            chances = {kind: self._chances_of(kind) for kind in FLOAT_TYPES if kind.bits < bits}
        self._chances = {kind: each for kind, each in chances.items() if each.any()}
        if rounding.in_text or not self._chances:
            raise NotApplicable("no narrower float type would change these draws")

    def _chances_of(self, kind: FloatType) -> np.ndarray:
        """For each cell, how often a sound draw may fit the type, or 0 if it is not judged."""
        cells, claim = self.cells, self.cells.claim
        nearest = np.minimum(np.abs(cells.bounds[:-1]), np.abs(cells.bounds[1:]))
        if claim.discrete:
            judged = nearest > 2 / kind.epsilon
            uneven = 4 * cells.densities.max() / cells.masses[judged].sum()
            applies = claim.smooth and claim.loc.is_integer() and uneven < 0.25
            return np.where(judged & applies, 0.55 + uneven, 0)
        fitting = 1 + cells.widths / (nearest * kind.epsilon / 2)
        chances = fitting * cells.point_masses() / cells.masses
        judged = (chances < _LARGEST_CHANCE) & (cells.widths < nearest) & cells.rounding.in_floats
        return np.where(judged & (cells.rounding.step is None), chances + _CANCELLATION, 0)

    def summarize(self, block: Block) -> _Summary:
        located = self.locate(block)
        kept = np.isfinite(located.values)
        if block.values.dtype.kind in "iu":  # Those that float64 changed fit no type.
            with np.errstate(invalid="ignore"):
                kept = located.values.astype(block.values.dtype) == block.values
        values, index = located.values[kept], located.index[kept]
        tallies = np.zeros((len(self._chances), 3), np.int64)
        for row, (kind, chances) in reversed([*enumerate(self._chances.items())]):
            fits, just = exact_fits(values, kind)
            tallies[row] = fits.sum(), np.count_nonzero(chances[index[fits]]), just.sum()
            if kind.bits > 16:  # What a wide type cannot hold, no narrower one can.
                values, index = values[fits], index[fits]
        tallies[:, 0] += np.isinf(located.values).sum()
        return located.counts, tallies

    def evaluate(self, summary: _Summary | None) -> Outcome:
        totals = running_totals(summary and summary[0])
        assert summary is not None
        total, found = int(totals[-1]), []
        for (kind, chances), (fits, seen, just) in zip(
            self._chances.items(), summary[1].tolist(), strict=True
        ):
            allowed = float(np.diff(totals) @ chances)
            rounded = just >= _LAST_BIT * fits > 0
            blamed = seen > allowed and (rounded or not kind.is_half)
            log10_p = pvalues.poisson_upper(seen, allowed) if blamed else 0.0
            found.append((not (rounded and fits == total), log10_p, kind, fits, seen, allowed))
        partly, log10_p, kind, fits, seen, allowed = min(found, key=lambda f: (f[1] > -3, *f[:2]))
        given = self.source.precision or self.cells.rounding.dtype.name
        message = f"every draw fits {kind.name}, a narrower type than {given}"
        if partly:
            message = (
                f"{fits:,} of {total:,} {given} draws are exactly {kind.name} values, "
                f"where chance explains {math.ceil(allowed) + fits - seen:,} at most"
            )
        return Outcome(
            statistic=fits,
            log10_p=pvalues.best_of(log10_p, len(found)),
            message=message,
            cause=0 if partly else 3,
            advice="" if partly or kind == FLOAT64 else precision_advice(kind),
            plot=histogram(self.cells, totals),
        )
