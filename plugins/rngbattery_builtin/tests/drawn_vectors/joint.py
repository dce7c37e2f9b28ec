"""Dependence of any form among the first coordinates of a draw, such as planes or a fixed sign.

Statistic: chi-squared on a grid of equal cells over the first independent scores: 32 a side for
two, 16 for three, 8 for four, 4 for up to six and 2 for up to twelve. Coarser grids are judged too.
Null law: that of `pvalues.chi_squared_fit`. Draws that rounding leaves between cells go to the
emptiest ones, which can only lower the statistic. Too good a fit fails too.
Limits: a grid is used once its cells expect 10 draws. It takes the first 12 scores.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, Outcome, Plot, SourceInfo
from rngbattery_builtin.laws.vectors.quantities import BODY_CELLS, CELLS, TAIL_CELLS
from rngbattery_builtin.tests.drawn_vectors.base import VectorTest, require_draws

_BITS = 12
_GROUPS = np.clip(np.arange(CELLS) - TAIL_CELLS + 1, 0, BODY_CELLS - 1)

_Summary = tuple[int, np.ndarray]  # The draws, and the counts of those whose cell is certain.


class Joint(VectorTest):
    name = "vector_joint"
    description = "dependence of any form among the first twelve coordinates"
    endangers = "any result that combines the coordinates of a draw"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._count = min(self.gauge.scores.count, _BITS)
        if self._count < 2:
            raise NotApplicable("the law has one degree of freedom")
        self._side = min(2 ** (_BITS // self._count), BODY_CELLS)

    def summarize(self, block: Block) -> _Summary:
        scores, groups = self.measured(block).scores, _GROUPS * self._side // BODY_CELLS
        weights = self._side ** np.arange(self._count)[::-1]
        first, last = (weights @ groups.take(ends.T[: self._count]) for ends in scores[:2])
        return first.size, np.bincount(first[first == last], minlength=self._side**self._count)

    def evaluate(self, summary: _Summary | None) -> Outcome:
        draws, counts = summary or (0, np.empty(0))
        require_draws(draws, 4 * pvalues.MIN_EXPECTED)
        tables = self._grids(counts.reshape([self._side] * self._count), draws)
        doubtful = draws - int(counts.sum())
        fits = [pvalues.chi_squared_fit(_levelled(table.ravel(), doubtful)) for table in tables]
        judged = [(fit, table) for fit, table in zip(fits, tables, strict=True) if fit]
        fit, table = min(judged, key=lambda each: each[0].log10_p)
        too_good = 0.0 if doubtful else min(each.too_good_log10_p for each, _ in judged)
        name, even = self.gauge.scores.name, too_good < fit.log10_p
        if even:
            fit, table = min(judged, key=lambda each: each[0].too_good_log10_p)
        slices = (table - table.mean()).reshape(-1, *table.shape[-2:]) / max(table.mean(), 1) ** 0.5
        grid = slices[(slices**2).sum(axis=(1, 2)).argmax()]
        labels = name(table.ndim - 1), name(table.ndim - 2)
        return Outcome(
            statistic=fit.statistic,
            log10_p=pvalues.best_of(min(each.log10_p for each, _ in judged), len(judged)),
            too_good_log10_p=pvalues.best_of(too_good, len(judged)),
            message=f"the first {table.ndim} coordinates, made independent, fill their space "
            f"{'too evenly' if even else 'unevenly'}: chi-squared is {fit.statistic:,.0f} "
            f"on {table.size:,} cells",
            plot=Plot("The most uneven slice of the grid", *labels, grid=grid),
        )

    def _grids(self, table: np.ndarray, draws: int) -> list[np.ndarray]:
        """Ever coarser, and then over ever fewer scores."""
        grids = [table]
        while len(table) > 2:
            halves = table.reshape([len(table) // 2, 2] * table.ndim)
            grids.append(table := halves.sum(axis=tuple(range(1, halves.ndim, 2))))
        while table.ndim > 2:
            grids.append(table := table.sum(axis=-1))
        return [grid for grid in grids if draws >= pvalues.MIN_EXPECTED * grid.size]


def _levelled(counts: np.ndarray, extra: int) -> np.ndarray:
    """The most even counts that `extra` more draws can make."""
    if not extra:
        return counts
    levels = (np.cumsum(np.sort(counts)) + extra) / np.arange(1, counts.size + 1)
    return np.maximum(counts, levels.min())
