"""Dependence of any form within pairs and triples of neighbouring draws.

Statistic: chi-squared for independence, in tables of disjoint tuples: pairs 1 and 2 apart in both
alignments, on up to 32 groups a side, and triples on up to 16. Each is also judged on 4 groups.
Null law: the margins are the data's own, so a wrong law does not show as dependence. That lowers
the statistic, and the degrees of freedom are not lowered with it, which is conservative.
Limits: groups are joined until a cell expects 12 tuples.
"""

import functools

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, SourceInfo
from rngbattery_builtin.tests.samples.base import SampleTest

_PER_CELL = 12
_COARSE = 4
_MIN_DRAWS = 300
_SUBJECTS = {
    "pairs": "pairs of successive draws",
    "pairs 2 apart": "pairs of draws 2 apart",
    "triples": "triples of successive draws",
}

_Summary = dict[str, list[np.ndarray]]


class Serial(SampleTest):
    name = "dist_serial"
    description = "dependence of any form within pairs and triples of draws"
    endangers = "any simulation that combines neighbouring draws, as coordinates or as steps"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        cuts = [self.cells.equal_cuts(groups) for groups in (32, 16)]
        self._sides = [each.size - 1 for each in cuts]
        self._groups = [np.repeat(np.arange(c.size - 1, dtype=np.uint16), np.diff(c)) for c in cuts]

    def summarize(self, block: Block) -> _Summary:
        index = self.locate(block).index
        fine, coarse = (groups[index] for groups in self._groups)
        side = self._sides[0]
        return {
            "pairs": [_table(_rows(fine[skip:], 2), side) for skip in (0, 1)],
            "pairs 2 apart": [
                _table(_rows(fine[skip:], 4).reshape(-1, 2, 2).swapaxes(1, 2).reshape(-1, 2), side)
                for skip in (0, 2)
            ],
            "triples": [_table(_rows(coarse, 3), self._sides[1])],
        }

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        if summary is None or 2 * summary["pairs"][0].sum() < _MIN_DRAWS:
            raise NotEnoughData(_MIN_DRAWS)
        return [_judge(label, summary[label]) for label in _SUBJECTS]


def _rows(groups: np.ndarray, width: int) -> np.ndarray:
    return groups[: groups.size - groups.size % width].reshape(-1, width)


def _table(rows: np.ndarray, side: int) -> np.ndarray:
    codes = functools.reduce(lambda code, column: code * side + column, rows.T)
    return np.bincount(codes, minlength=side ** rows.shape[1]).reshape([side] * rows.shape[1])


def _joined(table: np.ndarray, side: int) -> np.ndarray:
    starts = np.arange(side) * len(table) // side
    for axis in range(table.ndim):
        table = np.add.reduceat(table, starts, axis)
    return table


def _judge(label: str, tables: list[np.ndarray]) -> Outcome:
    judged = []
    for full in tables:
        total, axes = int(full.sum()), range(full.ndim)
        finest = min(max(int((total / _PER_CELL) ** (1 / full.ndim)), 2), len(full))
        for side in sorted({min(_COARSE, finest), finest}):
            table = _joined(full, side)
            margins = [table.sum(tuple(a for a in axes if a != axis)) / total for axis in axes]
            chances = functools.reduce(np.multiply.outer, margins)
            fit = pvalues.chi_squared_fit(table, chances) or pvalues.Fit(0, 0, 0, 0)
            deviations = (table - total * chances) / np.sqrt(np.maximum(total * chances, 1))
            judged.append((fit, deviations.reshape(side, -1)))
    fit, deviations = min(judged, key=lambda entry: entry[0].log10_p)
    if len(deviations) ** 2 < deviations.size:  # Of triples, show the most uneven slice.
        slices = deviations.reshape([len(deviations)] * 3)
        deviations = slices[(slices**2).sum(axis=(1, 2)).argmax()]
    subject = _SUBJECTS[label]
    return Outcome(
        label,
        fit.statistic,
        log10_p=pvalues.best_of(fit.log10_p, len(judged)),
        message=f"{subject} depart from independence by a chi-squared of {fit.statistic:,.0f} "
        f"on {fit.df + 1:,} cells",
        plot=Plot(
            subject.capitalize(), "later draw's rank", "earlier draw's rank", grid=deviations
        ),
    )
