"""The first four moments of the draws, and of their normal scores.

Statistic: the sum of a power of the standardized draws, or of a Hermite polynomial of their
normal scores. Each draw counts as the mean of its group among 256, and the outermost groups
expect 30 draws or more, so every term is bounded and has a known finite law.
Null law: the saddlepoint tail of that sum (`pvalues.iid_sum`), moved half a step inwards.
Limits: a moment is skipped if its variance is infinite or comes from draws too rare to see. The
normal scores have all moments under any law. It needs 200 draws.
"""

import functools
import math

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_numbers.base import HistogramTest
from rngbattery_builtin.tests.drawn_numbers.plots import histogram
from rngbattery_builtin.tests.drawn_numbers.score_sum import ScoreSum, mean_and_deviation

_NAMES = ("mean", "variance", "skewness", "kurtosis")
_MIN_DRAWS = 200
_GROUPS = 256
_OUTERMOST = 30  # Draws expected in each outermost group.
_RARE = 1e-6


class Moments(HistogramTest):
    name = "dist_moments"
    description = "mean, variance, skewness and kurtosis, where they can be trusted"
    endangers = "any average computed from the draws"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        cells = self.cells
        unknown = cells.masses[np.isinf(cells.widths)].sum()  # Beyond the last edges.
        rare = np.minimum(cells.below[1:], cells.above[:-1]) < max(_RARE, 4 * unknown)
        with np.errstate(all="ignore"):
            self._offsets = np.clip((cells.middles() - cells.centre) / cells.spread, -1e300, 1e300)
            terms = [cells.masses * np.abs(self._offsets) ** (2 * k) for k in range(1, 5)]
            self._trusted = [0 < 10 * t[rare].sum() + 1e-300 < t.sum() < np.inf for t in terms]

    def judge(self, totals: np.ndarray) -> list[Outcome]:
        cells, total = self.cells, int(totals[-1])
        if total < _MIN_DRAWS:
            raise NotEnoughData(_MIN_DRAWS)
        reach = special.ndtri(_OUTERMOST / total)
        cuts = cells.cuts_at(special.ndtr(np.linspace(reach, -reach, _GROUPS - 1)))
        thick = total * np.minimum(cells.below[cuts], cells.above[cuts]) >= 0.8 * _OUTERMOST
        cuts = np.concatenate([[0], cuts[thick], [cells.count]])
        if cuts.size < 3:
            raise NotEnoughData(round(2 * _OUTERMOST / max(1 - cells.masses.max(), 1e-18)))
        counts, chances = np.diff(totals[cuts]), cells.between(cuts[:-1], cuts[1:]).nominal
        margins = np.maximum(cells.up, cells.down)[cuts[1:-1]]
        orders = range(1, min(4, cuts.size - 2) + 1)  # k groups have k - 1 moments to get wrong.
        plot = histogram(cells, totals)

        outcomes = []
        for order, name in zip(orders, _NAMES, strict=False):
            if not self._trusted[order - 1]:
                reason = f"the law's tails are too heavy for a {name} to be checked"
                outcomes.append(Outcome(name, skipped=reason))
                continue
            offsets = np.add.reduceat(cells.masses * self._offsets, cuts[:-1])
            offsets /= np.maximum(chances, 1e-300)
            mean, deviation = mean_and_deviation(offsets, chances)
            scores = ((offsets - mean) / (deviation or 1)) ** order
            z, log10_p = ScoreSum(scores, chances, margins).judge(counts)
            found = self._compare(order, np.diff(totals) / total, z)
            outcomes.append(Outcome(name, z, log10_p=log10_p, message=found, plot=plot))

        normal = special.ndtri(cells.below[cuts[:-1]] + chances / 2)
        sums = [ScoreSum(special.eval_hermitenorm(k, normal), chances, margins) for k in orders]
        judged = zip((each.judge(counts) for each in sums), _NAMES, strict=False)
        (z, log10_p), name = min(judged, key=lambda entry: entry[0][1])
        found = f"on a normal scale, the {name} is {ScoreSum.in_words(z)}"
        log10_p = pvalues.best_of(log10_p, len(sums))
        visible = functools.partial(_visible_shift, total, sums[0].hidden)
        scored = Outcome(
            "normal scores", z, log10_p=log10_p, message=found, plot=plot, sensitivity=visible
        )
        return [*outcomes, scored]

    def _compare(self, order: int, shares: np.ndarray, z: float) -> str:
        """From the finest cells. Draws in a wide one have a moment that is not known."""
        cells, held = self.cells, shares > 0
        mean, unit = mean_and_deviation(self._offsets, cells.masses)
        with np.errstate(all="ignore"):
            heights = (self._offsets - mean) / (unit or 1)
            seen, claimed = (w[w > 0] @ heights[w > 0] ** order for w in (shares, cells.masses))
            reach = np.maximum(cells.widths - cells.claim.discrete, 0) / 2 / cells.spread / unit
            reach = np.where(cells.masses > 0, reach * (cells.claim.atoms is None), np.inf)[held]
            far = abs(heights[held])
            doubt = shares[held] @ ((far + reach) ** order - far**order)
        if not doubt < 0.02 + 0.05 * abs(seen - claimed):
            return f"the {_NAMES[order - 1]} is too {'high' if z > 0 else 'low'}"
        if order == 1:
            shift = seen * unit * cells.spread
            law = cells.centre + mean * cells.spread
            law = law if abs(law) > 1e-3 * abs(shift) else 0.0
            seen_text, law_text = (cells.spell(x, 10 * shift) for x in (law + shift, law))
            return f"the mean is {seen_text} where {law_text} is expected"
        if order == 2:
            return f"the variance about the law's mean is {seen / claimed:.4f} times the law's"
        seen, claimed = round(seen, 3) + 0, round(claimed, 3) + 0
        return f"the {_NAMES[order - 1]} is {seen:g} where about {claimed:g} is expected"


def _visible_shift(total: int, hidden: float, log10_threshold: float) -> str:
    z = -special.ndtri_exp(log10_threshold * math.log(10) - math.log(2))
    shift = z / math.sqrt(total) + hidden
    return f"A shift of about {shift:.2g} standard deviations shows in half of such runs."
