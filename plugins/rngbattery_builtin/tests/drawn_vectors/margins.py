"""The law of each of several quantities, from the counts of their cells.

Statistics: the sums of the first four Hermite polynomials of the normal scores, and the counts in
each tail, in both tails and in windows of cells. A draw that rounding leaves between cells is put
where it suits the law best. Null law: Chernoff's bound for the sums and the exact binomial tail
for the counts, each times their number.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Outcome, Plot, Series
from rngbattery_builtin.laws.vectors.quantities import CELLS, Quantities
from rngbattery_builtin.tests.drawn_objects.words import amount, share_of, told_apart
from rngbattery_builtin.tests.drawn_vectors.base import Placed, require_draws
from rngbattery_builtin.tests.drawn_vectors.sums import chernoff, polynomials, unexplained

_ORDERS = 4
_REACH = 3.5
_CDF_ERROR = 1e-6  # Relative.
_INNER = np.arange(1, CELLS)
# Ranges of cells. Those that are counted from the outside are the two tails together.
_WINDOWS = [(s, s + w) for w in (1, 2, 4, 8) for s in range(1, CELLS - w, max(w // 2, 1))]
_RANGES = np.array(
    [(0, cut, 0) for cut in _INNER[: CELLS // 2]]
    + [(cut, CELLS, 0) for cut in _INNER[CELLS // 2 :]]
    + [(cut, CELLS - cut, 1) for cut in _INNER[: CELLS // 2 - 1]]
    + [(start, stop, 0) for start, stop in _WINDOWS]
)
_STARTS, _STOPS, _OUTSIDE = _RANGES[:, 0], _RANGES[:, 1], _RANGES[:, 2] > 0
_EACH = np.arange(CELLS)[:, None]
_MEMBERS = ((_STARTS <= _EACH) & (_EACH < _STOPS)) ^ _OUTSIDE

# The counts of the first and of the last possible cells; sums of values and of their squares.
Tally = tuple[np.ndarray, np.ndarray]


def tally(placed: Placed, of: Quantities) -> Tally:
    offsets = np.arange(of.count) * CELLS
    counts = [
        np.bincount((cells + offsets).ravel("K"), minlength=of.count * CELLS)
        for cells in (placed.first, placed.last)
    ]
    sums = np.zeros((2, of.count))
    if of.moments is not None:
        with np.errstate(all="ignore"):
            excess = placed.values - of.moments[of.kinds, 0]
            sums = np.array([np.einsum("ij->j", excess), np.einsum("ij,ij->j", excess, excess)])
    return np.reshape(counts, (2, of.count, CELLS)), np.nan_to_num(sums, nan=1e200).clip(
        -1e200, 1e200
    )


class Margins:
    def __init__(self, of: Quantities, noun: str) -> None:
        self._of, self._noun = of, noun
        self._terms = polynomials(of.chances, _ORDERS, _REACH)
        self._chances = np.minimum(of.chances @ _MEMBERS, 1)

    def judge(self, summary: Tally, label: str = "") -> Outcome:
        counts, sums = summary
        total = int(counts[0, 0].sum())
        require_draws(total)
        # How many draws may lie before each cut, and how many must.
        most, least = np.pad(np.cumsum(counts, axis=2), ((0, 0), (0, 0), (1, 0)))
        doubts = (most - least)[:, 1:-1]
        by_sums, index = self._worst_sum(counts.mean(axis=0), doubts, total)
        by_counts, other, ranges = self._worst_count(most, least, total)
        log10_p = min(by_sums, by_counts)
        index = index if by_sums < by_counts else other
        found = self._moment_in_words(index, sums[:, index] / total, total, log10_p)
        return Outcome(
            label,
            log10_p=pvalues.best_of(log10_p, 2),
            message=f"{self._of.name(index)} {found or self._range_in_words(index, ranges, total)}",
            plot=self._plot(index, counts[:, index].mean(axis=0)),
        )

    def sensitivity(self, summary: Tally) -> Callable[[float], str]:
        """The shift of one quantity that would have failed."""
        counts, of = summary[0], self._of
        total = int(counts[0, 0].sum())
        hidden = np.median(((counts[1] - counts[0]) * self._terms[0, of.kinds]).sum(axis=1)) / 2

        def sentence(log10_threshold: float) -> str:
            exponent = math.log(4 * _ORDERS * of.count) - log10_threshold * math.log(10)
            shift = math.sqrt(2 * exponent / total) + hidden / total
            if shift > 1:
                return "So few draws, or so few digits, show only a gross fault."
            return (
                f"A shift of about {amount(shift)} standard deviations in one of the {of.label} "
                "shows in half of such runs."
            )

        return sentence

    def _worst_sum(self, counts: np.ndarray, doubts: np.ndarray, total: int) -> tuple[float, int]:
        terms = self._terms[:, self._of.kinds]
        allowed = (np.abs(np.diff(terms)) * doubts).sum(axis=2) / 2 + total * _CDF_ERROR
        sums = unexplained((terms * counts).sum(axis=2), allowed)
        bernstein = sums**2 / (total + np.abs(terms).max(axis=2) * np.abs(sums) / 3)
        order, index = np.unravel_index(bernstein.argmax(), sums.shape)
        chances = self._of.chances[self._of.kinds[index]]
        log10_p = chernoff(float(sums[order, index]), total, terms[order, index], chances)
        return pvalues.best_of(log10_p, sums.size), int(index)

    def _worst_count(
        self, most: np.ndarray, least: np.ndarray, total: int
    ) -> tuple[float, int, np.ndarray]:
        """Also, for each quantity, its least likely range with the count there."""
        inside = (
            np.maximum(least[:, _STOPS] - most[:, _STARTS], 0),
            most[:, _STOPS] - least[:, _STARTS],
        )
        fewest, highest = np.where(_OUTSIDE, total - np.array(inside[::-1]), inside)
        chances = self._chances[self._of.kinds]
        seen = np.clip(np.rint(total * chances), fewest, highest)
        chances = np.clip(
            seen / total, chances * (1 - _CDF_ERROR), chances * (1 + _CDF_ERROR) + 1e-18
        )
        surprise = special.rel_entr(seen / total, chances)
        surprise += special.rel_entr(1 - seen / total, 1 - chances)
        worst, each = surprise.argmax(axis=1), np.arange(len(seen))
        index = int(surprise[each, worst].argmax())
        log10_p = pvalues.binomial(seen[index, worst[index]], total, chances[index, worst[index]])
        return pvalues.best_of(log10_p, seen.size), index, np.array([worst, seen[each, worst]])

    def _moment_in_words(self, index: int, means: np.ndarray, total: int, log10_p: float) -> str:
        """The mean or the spread, if either holds a good part of the evidence."""
        of = self._of
        if of.moments is None or not np.isfinite(of.moments[of.kinds[index]]).all():
            return ""
        mean, variance, kurtosis = of.moments[of.kinds[index]].tolist()
        if kurtosis < -1.99 or not variance or means[1] > 1e100:
            return ""
        origin, unit = of.in_user_units(index)
        spread = max(means[1] - means[0] ** 2, 1e-300)
        of_mean = total * means[0] ** 2 / variance
        of_spread = total * math.log(spread / variance) ** 2 / (kurtosis + 2)
        enough = max(-log10_p, 4) * math.log(10)
        if max(of_mean, of_spread) < enough:
            return ""
        if of_mean >= enough:
            seen, due = origin + unit * (mean + means[0]), origin + unit * mean
            return "has mean {}, not {}".format(*told_apart(seen, due))
        seen, due = unit * math.sqrt(spread), unit * math.sqrt(variance)
        return "has standard deviation {}, not {}".format(*told_apart(seen, due))

    def _range_in_words(self, index: int, ranges: np.ndarray, total: int) -> str:
        of, (which, seen) = self._of, ranges[:, index]
        start, stop, outside = _RANGES[int(which)].tolist()
        chances = of.chances[of.kinds[index]]
        share = share_of(
            seen, total * self._chances[of.kinds[index], int(which)], total, self._noun
        )
        if of.supports is None:  # Scores have no units that a user would know.
            return f"{_in_percent(chances[:start].sum(), chances[stop:].sum(), outside)} in {share}"
        origin, unit = of.in_user_units(index)
        least, most = of.supports[of.kinds[index]] + of.whole * np.array([-0.5, 0.5])
        edges = origin + unit * np.concatenate([[least], of.edges[of.kinds[index]], [most]])
        if of.whole:
            first, last = f"{edges[start] + unit / 2:,.0f}", f"{edges[stop] - unit / 2:,.0f}"
        else:
            first, last = (_spell(edges, cut) for cut in (start, stop))
        if outside:
            place = f"below {first} or above {last}"
        elif first == last:
            place = first
        elif start == 0:
            place = f"at most {last}" if of.whole else f"below {last}"
        elif stop == CELLS:
            place = f"at least {first}" if of.whole else f"above {first}"
        else:
            place = f"between {first} and {last}"
        return f"is {place} in {share}"

    def _plot(self, index: int, counts: np.ndarray) -> Plot:
        of = self._of
        expected = counts.sum() * of.chances[of.kinds[index]]
        levels = np.cumsum(expected) / counts.sum()
        groups = np.minimum((levels - expected / counts.sum() / 2) * 32, 31).astype(int)
        seen, due = (np.bincount(groups, each, 32) for each in (counts, expected))
        percent = 100 * (np.cumsum(due) - due / 2)[due > 0] / counts.sum()
        series = [
            Series("seen", percent, seen[due > 0], "bars"),
            Series("expected", percent, due[due > 0], "reference"),
        ]
        return Plot(f"The law of {of.name(index)}", "percentile under the law", "count", series)


def _in_percent(below: float, above: float, outside: bool) -> str:
    if outside:
        return f"is in the outer {amount(100 * (below + above))}% of its law"
    if not below or not above:
        end = "highest" if below else "lowest"
        return f"is in the {end} {amount(100 * (1 - below - above))}% of its law"
    return "is between percentiles {} and {} of its law".format(
        *told_apart(100 * below, 100 - 100 * above)
    )


def _spell(edges: np.ndarray, cut: int) -> str:
    """With enough digits to tell the edge from the others."""
    edge = float(edges[cut])
    if not edge or math.isinf(edge):
        return f"{edge:g}"
    gap = np.abs(edges[edges != edge] - edge).min()
    digits = 2 + max(math.floor(math.log10(abs(edge)) - math.log10(min(gap, 1e308))), 0)
    return f"{edge:,.0f}" if 10**digits <= abs(edge) < 1e15 else f"{edge:.{min(digits, 17)}g}"
