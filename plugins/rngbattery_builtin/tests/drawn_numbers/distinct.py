"""Too few repeats under a discrete law, as from drawing without replacement.

Statistic: within each block, the draws that equal an earlier one, less those that must because
their group, one of up to 128 stretches of the law, has more draws than values.
Null law: given the groups' counts, the c draws of a group are independent, on at most w values.
They repeat least, in stochastic order, if those are equally likely, so neither the law's shape nor
rounding matters. The count is then a sum of independent Bernoulli trials (the generating function
of an occupancy has only real roots), and c draws hit w (1 - (1 - 1/w)^c) values on average. From 1
below its mean, the lower tail of such a sum is below that of the Poisson law with the same mean.
Limits: laws with several values to a group. Repeats between blocks are not seen.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_numbers.base import MIN_DRAWS, SampleTest
from rngbattery_builtin.tests.drawn_numbers.plots import count_plot

_ENDLESS = 1e100  # As many values as never repeat.
_GROUPS = 128
_LEAST_MASS = 0.1

_Summary = tuple[int, int, int, float]  # Draws; and repeats: seen, forced, and expected on top.


class Distinct(SampleTest):
    name = "dist_distinct"
    description = "too few repeats under a discrete law, as from drawing without replacement"
    endangers = "bootstraps, collision counts, and any use that takes the draws to be independent"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        cells = self.cells
        if not cells.claim.discrete:
            raise NotApplicable("it applies to discrete laws")
        cuts = cells.equal_cuts(_GROUPS)
        self._starts, edges = cuts[:-1], cells.bounds[cuts[1:-1]]
        # A value's position never falls as it rises, so this holds however the draws are rounded.
        first = self._nearest(np.append(-np.inf, np.nextafter(edges, np.inf)))
        last = self._nearest(np.append(edges, np.inf))
        self._room = np.clip(last - first + 1, 1, _ENDLESS)  # Huge edges may coincide.
        if np.diff(cells.below[cuts])[self._room > 1].sum() < _LEAST_MASS:
            raise NotApplicable("the law is narrow enough for a count of each value")

    def _nearest(self, values: np.ndarray) -> np.ndarray:
        """The position of the law's value that is nearest to each."""
        claim = self.cells.claim
        if claim.atoms is not None:
            return np.searchsorted(claim.thresholds(np.arange(claim.high)), values).astype(float)
        return np.clip(np.ceil(values - claim.loc - 0.5), claim.low, claim.high)

    def summarize(self, block: Block) -> _Summary:
        located = self.locate(block)
        ordered = self._nearest(np.sort(located.values))
        repeats = int(np.count_nonzero(ordered[1:] == ordered[:-1]))
        counts = np.add.reduceat(located.counts, self._starts)
        forced = int(np.maximum(counts - self._room, 0).sum())
        return ordered.size, repeats, forced, free_repeats(counts, self._room)

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None or summary[0] < MIN_DRAWS:
            raise NotEnoughData(MIN_DRAWS)
        _, repeats, forced, free = summary
        seen, expected = repeats - forced, forced + free
        amount = f"{expected:,.0f}" if expected >= 100 else f"{expected:.2g}"
        return Outcome(
            statistic=repeats,
            log10_p=pvalues.poisson_lower(seen, free) if seen <= free - 1 else 0.0,
            message=f"{repeats:,} draws repeat an earlier one of their block; "
            f"{amount} or more are expected",
            plot=count_plot("Draws that repeat an earlier one", repeats, expected),
        )


def free_repeats(counts: np.ndarray, room: np.ndarray) -> float:
    """The mean number of repeats that are not forced, if each group's values are equally likely."""
    counts, room = counts[room > 1], room[room > 1]
    hit = -room * np.expm1(counts * np.log1p(-1 / room))
    return max(float((np.minimum(counts, room) - hit).sum()), 0)
