"""Two samples of numbers: the worst window, the centre, the spread and Pearson's sum."""

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Outcome, Plot, Series
from rngbattery_builtin.tests.drawn_objects.reference.pooled import Cells
from rngbattery_builtin.tests.drawn_objects.reference.wording import in_both
from rngbattery_builtin.tests.drawn_objects.tails import plainest
from rngbattery_builtin.tests.drawn_objects.words import told_apart

_CELLS = 2048
_TAIL_CELLS = 48


class Ranked:
    """Both samples on cells between quantiles of the pooled values, finer in the tails.

    Values within `blur` (relative) or `floor` (absolute) of each other may be one value, rounded in
    two ways. So no cut lies where many values are that near.
    """

    def __init__(self, own: np.ndarray, other: np.ndarray, blur: float, floor: float = 0) -> None:
        self.own, self.other = np.sort(own), np.sort(other)
        self._pooled = pooled = np.sort(np.concatenate([self.own, self.other]))
        total = pooled.size
        tail = np.geomspace(1, max(total / _CELLS, 1) * 8, _TAIL_CELLS)
        ranks = np.concatenate([np.linspace(0, total, _CELLS), tail, total - tail])
        values = np.unique(pooled[ranks.clip(0, total - 1).astype(np.int64)].clip(-1e307, 1e307))
        margin = blur * abs(values) + floor + 1e-300
        cuts, margin = np.append(values - 2 * margin, values + 2 * margin), np.tile(margin, 2)
        below = np.searchsorted(pooled, cuts, "right")
        near = np.searchsorted(pooled, cuts + margin) - np.searchsorted(pooled, cuts - margin)
        room = np.sqrt(np.minimum(np.minimum(below, total - below), total / _CELLS))
        clear = (near <= room / 2) & (below > 0) & (below < total)
        below, first = np.unique(below[clear], return_index=True)
        cuts = cuts[clear][first]
        # Of two cuts around a single draw, one is enough.
        kept = np.diff(below, prepend=-2) > 1 if total > 4 * _CELLS else slice(None)
        self.cuts, self._starts = cuts[kept], np.append(0, below[kept])
        own_below = np.searchsorted(self.own, self.cuts, "right")
        self.cells = Cells(
            np.diff(own_below, prepend=0, append=own.size), np.diff(self._starts, append=total)
        )
        levels = (self._starts + self.cells.pooled / 2) / total
        self.scores = special.ndtri(levels).clip(-3, 3)

    def compare(self, label: str, subject: str = "") -> Outcome:
        cells, (size, other) = self.cells, self.cells.sizes
        opening = f"{subject}: " * bool(subject)
        of_window, start, stop = cells.worst_window()
        seen = int(cells.own[start:stop].sum())
        rest = int(cells.pooled[start:stop].sum()) - seen
        window = in_both(seen, size, rest, other, self._where(start, stop))
        of_centre, higher = cells.score_tail(self.scores)
        of_spread, wider = cells.score_tail(self.scores**2)
        fits = [fit for groups in (32, 1024) if (fit := cells.joined(groups).fit())]
        of_fit = pvalues.best_of(min((fit.log10_p for fit in fits), default=0), 2)
        findings = [
            (of_window, window),
            (
                of_centre,
                f"the draws are {'larger' if higher > 0 else 'smaller'} than the reference's",
            ),
            (of_spread, f"the draws spread {'more' if wider > 0 else 'less'} than the reference's"),
            (of_fit, "the draws and the reference differ in many places"),
        ]
        chosen = plainest([log10_p for log10_p, _ in findings], 0.8)
        message = findings[chosen][1] + (f"; {window}" if chosen else "")
        log10_p = pvalues.best_of(min(findings)[0], len(findings))
        plot = self._plot(f"{opening}the draws beside the reference")
        return Outcome(label, seen, log10_p=log10_p, message=opening + message, plot=plot)

    def _where(self, start: int, stop: int) -> str:
        last = self._starts[stop - 1] + self.cells.pooled[stop - 1] - 1
        low, high = (float(self._pooled[i]) for i in (self._starts[start], last))
        if low == high or np.isclose(low, high, 1e-12, 0):
            return f"are {low:.12g}"
        ends = told_apart(low, high, extra=1)
        if start == 0 or stop == self._starts.size:
            return f"are {ends[0]} or more" if start else f"are {ends[1]} or less"
        return f"are from {ends[0]} to {ends[1]}"

    def _plot(self, title: str) -> Plot:
        levels = special.ndtr(np.linspace(-4, 4, 81))
        own, other = (a[(levels * a.size).astype(np.int64)] for a in (self.own, self.other))
        series = [
            Series("quantiles", other, own, "points"),
            Series("equal", other, other, "reference"),
        ]
        return Plot(title[0].upper() + title[1:], "the reference's quantiles", "the draws'", series)
