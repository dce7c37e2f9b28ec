"""Draws that each have their own law, and the parameters at which they go wrong.

Statistics: the laws are sorted into up to 32 groups by each parameter, and by their position. For
all draws, and for each range of groups: the counts in each tail and in each 32nd of the laws, and
the sums of three Hermite polynomials of the normal scores. And the draw farthest out in its law.
Null law: the levels are independent uniforms, so a count is binomial and a sum obeys Chernoff's
bound, each times their number. The farthest draw has the union bound of its tail.
Limits: a tail is counted down to 1e-4, and one draw is trusted to be no rarer than 1e-16.
"""

import dataclasses
import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, LawTest, NotEnoughData, Outcome, Plot, SourceInfo
from rngbattery_builtin.laws.each import INDEX, LEVEL, TAIL, VALUE, Each
from rngbattery_builtin.tests.drawn_objects.tails import plainest, worst_count
from rngbattery_builtin.tests.drawn_objects.words import (
    amount,
    deviations,
    heat_map,
    share_of,
    threshold_z,
    told_apart,
)
from rngbattery_builtin.tests.drawn_vectors.sums import chernoff, polynomials

_FEWEST, _GROUPS, _RAREST = 10, 32, 1e-16
_OUTER = np.array([0, 1e-4, 1e-3, 4e-3, 1e-2])
_EDGES = np.concatenate([_OUTER, np.arange(1, 32) / 32, 1 - _OUTER[::-1]])
_CHANCES = np.diff(_EDGES)
_CELLS = _CHANCES.size
# Ranges of cells: each tail, and each inner cell.
_RANGES = [(0, cut) for cut in range(1, _CELLS // 2 + 1)]
_RANGES += [(_CELLS - stop, _CELLS) for _, stop in _RANGES[:-1]]
_RANGES += [(cell, cell + 1) for cell in range(_OUTER.size, _CELLS - _OUTER.size)]
_MEMBERS = np.array([[start <= cell < stop for start, stop in _RANGES] for cell in range(_CELLS)])
_TERMS = polynomials(_CHANCES, 3, 3.5)
_SUMS = (
    ("are too low", "are too high"),
    ("spread too little", "spread too much"),
    ("are skewed too far left", "are skewed too far right"),
)

# Counts by parameter, group and cell; and the tail, index and value of the farthest draw.
_Summary = tuple[np.ndarray, tuple[float, float, float]]


class Parameters(LawTest[Each]):
    name = "law_parameters"
    description = "draws that each have their own law, by the values of its parameters"
    endangers = "any result that depends on those draws"
    laws = (Each,)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._values = self.law.parameters() | {"position": np.arange(self.law.count)}
        self._groups = np.array([_grouped(values) for values in self._values.values()])

    def summarize(self, block: Block) -> _Summary | None:
        if not len(rows := self.rows(block)):
            return None
        cells = np.searchsorted(_EDGES[1:-1], rows[:, LEVEL])
        codes = self._groups[:, rows[:, INDEX].astype(np.intp)] * _CELLS + cells
        counts = np.array([np.bincount(each, minlength=_GROUPS * _CELLS) for each in codes])
        tail, index, value = rows[rows[:, TAIL].argmin(), [TAIL, INDEX, VALUE]].tolist()
        return counts.reshape(-1, _GROUPS, _CELLS), (tail, index, value)

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        return earlier[0] + later[0], min(earlier[1], later[1], key=tuple)

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        if summary is None or (total := int(summary[0][0].sum())) < _FEWEST:
            raise NotEnoughData(_FEWEST)
        log10_p, _, found = _worst(summary[0][0].sum(axis=0, keepdims=True))

        def sensitivity(log10_threshold: float) -> str:
            shift = amount(threshold_z(log10_threshold, 100) / math.sqrt(total))
            return f"A shift of about {shift} standard deviations shows in half of such runs."

        whole = Outcome(
            "all", log10_p=log10_p, message=f"the draws {found}", sensitivity=sensitivity
        )
        parts = list(map(self._by_parameter, self._values, self._groups, summary[0]))
        outcomes = [whole, *parts, self._farthest(total, *summary[1])]
        # The plainest leads: all draws before a part of them, and a parameter before a position.
        # Each leads over the tests of dependence, to which a part that is wrong looks like a chain.
        lead = plainest([outcome.log10_p or 0 for outcome in outcomes], 0.8)
        return [dataclasses.replace(each, cause=4 + (i == lead)) for i, each in enumerate(outcomes)]

    def _by_parameter(self, name: str, groups: np.ndarray, counts: np.ndarray) -> Outcome:
        values, used = self._values[name], int(groups.max()) + 1
        starts, stops = np.triu_indices(used + 1, 1)
        running = np.pad(np.cumsum(counts, axis=0), ((1, 0), (0, 0)))
        log10_p, worst, found = _worst(running[stops] - running[starts])
        inside = values[(groups >= starts[worst]) & (groups < stops[worst])]
        low, high = told_apart(inside.min(), inside.max(), extra=1)
        where = low if inside.min() == inside.max() else f"from {low} to {high}"
        message = f"the draws whose {name} is {where} {found}"
        return Outcome(
            name, log10_p=log10_p, message=message, plot=_plot(name, values, groups, counts[:used])
        )

    def _farthest(self, total: int, tail: float, index: float, value: float) -> Outcome:
        if total * tail < 1e-3:
            tail = max(tail, self.law.tail_from_density(int(index), value), _RAREST)
        given = ", ".join(
            f"{name} {values[int(index)]:.6g}" for name, values in self._values.items()
        )
        return Outcome(
            "farthest",
            value,
            p_value=min(2 * total * tail, 1),
            message=f"the draw at {given} is {value:.6g}, and one so far out has probability "
            f"{tail:.1g} or less",
        )


def _grouped(values: np.ndarray) -> np.ndarray:
    _, ranks, counts = np.unique(values, return_inverse=True, return_counts=True)
    if counts.size <= _GROUPS:
        return ranks
    levels = ((np.cumsum(counts) - counts / 2) / values.size * _GROUPS).astype(np.intp)
    return np.unique(levels, return_inverse=True)[1][ranks]


def _worst(counts: np.ndarray) -> tuple[float, int, str]:
    """Of several rows of cell counts: log10 p, the row, and what its draws do."""
    totals = counts.sum(axis=1, keepdims=True)
    count = worst_count(counts @ _MEMBERS, totals, _CHANCES @ _MEMBERS)
    row, which = divmod(count.where, len(_RANGES))
    low, high = 100 * _EDGES[list(_RANGES[which])]
    place = "between percentiles {} and {}".format(*told_apart(low, high))
    if low == 0 or high == 100:
        place = f"in the {'highest' if low else 'lowest'} {amount(high - low)}%"
    seen = share_of(count.seen, count.expected, totals[row, 0], "case")
    sums = counts @ _TERMS.T
    other, order = divmod(int((sums**2 / np.maximum(totals, 1)).argmax()), len(_TERMS))
    by_sum = chernoff(sums[other, order], totals[other, 0], _TERMS[order], _CHANCES)
    by_sum = pvalues.best_of(by_sum, sums.size)
    log10_p = pvalues.best_of(min(count.log10_p, by_sum), 2)
    if count.log10_p < 0.7 * by_sum:
        return log10_p, row, f"lie {place} of their laws in {seen}"
    return log10_p, other, f"{_SUMS[order][int(sums[other, order] > 0)]} for their laws"


def _plot(name: str, values: np.ndarray, groups: np.ndarray, counts: np.ndarray) -> Plot:
    expected = counts.sum(axis=1, keepdims=True) * _CHANCES
    return heat_map(
        f"The draws within their laws, by {name}",
        deviations(counts, expected, expected).T,
        ("percentile", lambda cell: f"{100 * _EDGES[cell]:.4g}"),
        (name, lambda group: f"{values[groups == group].min():.3g}"),
    )
