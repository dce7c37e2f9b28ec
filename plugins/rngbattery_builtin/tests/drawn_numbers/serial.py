"""Dependence of any form within pairs, triples and quadruples of neighbouring draws.

Statistic: chi-squared for independence, in tables of disjoint tuples: pairs 1 and 2 apart in both
alignments on up to 32 groups a side, triples on 16, quadruples on 8. Each is also judged on 4.
Null law: the margins are the data's own, so a wrong law does not show as dependence. That lowers
the statistic, and the degrees of freedom are not lowered with it, which is conservative.
Limits: groups are joined until a cell expects 12 tuples. It needs 800 draws.
"""

import functools

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, SourceInfo
from rngbattery_builtin.tests.drawn_numbers.base import DependenceTest
from rngbattery_builtin.tests.drawn_numbers.tables import PER_CELL, dependence, rank_groups

_COARSE = 4
_MIN_DRAWS = 800

_Summary = dict[str, list[np.ndarray]]


class Serial(DependenceTest):
    name = "dist_serial"
    description = "dependence of any form within pairs, triples and quadruples of draws"
    endangers = "any simulation that combines neighbouring draws, as coordinates or as steps"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._groups = {d: rank_groups(self.cells, side) for d, side in ((2, 32), (3, 16), (4, 8))}

    def summarize(self, block: Block) -> _Summary:
        index = self.locate(block).index
        ranks = {d: groups[index] for d, groups in self._groups.items()}

        def table(d: int, apart: int = 1, phase: int = 0) -> np.ndarray:
            # Tuples are aligned to the stream, as those that a sampler makes together are.
            aligned = ranks[d][(phase - block.start) % (d * apart) :]
            runs = aligned[: aligned.size - aligned.size % (d * apart)].reshape(-1, d, apart)
            side = int(self._groups[d][-1]) + 1
            codes = functools.reduce(lambda code, rank: code * side + rank, runs.swapaxes(0, 1))
            return np.bincount(codes.ravel(), minlength=side**d).reshape([side] * d)

        return {
            "pairs": [table(2), table(2, phase=1)],
            "pairs 2 apart": [table(2, 2), table(2, 2, phase=2)],
            "triples": [table(3)],
            "quadruples": [table(4)],
        }

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        if summary is None or 2 * summary["pairs"][0].sum() < _MIN_DRAWS:
            raise NotEnoughData(_MIN_DRAWS)
        return [_judge(label, tables) for label, tables in summary.items()]


def _judge(label: str, tables: list[np.ndarray]) -> Outcome:
    judged = []
    for table in tables:
        finest = min(max(int((table.sum() / PER_CELL) ** (1 / table.ndim)), 2), len(table))
        judged += [dependence(table, [s] * table.ndim) for s in {min(_COARSE, finest), finest}]
    worst = min(judged, key=lambda each: each.fit.log10_p)
    slices = worst.deviations.reshape(-1, *worst.deviations.shape[-2:])
    grid = slices[(slices**2).sum(axis=(1, 2)).argmax()]
    title = f"Draws in {label}" + (": the most uneven slice" if len(slices) > 1 else "")
    return Outcome(
        label,
        worst.fit.statistic,
        log10_p=pvalues.best_of(worst.fit.log10_p, len(judged)),
        message=f"successive draws, taken in {label}, depend on each other by {worst.in_words()}",
        plot=Plot(title, "later draw's rank", "earlier draw's rank", grid=grid),
    )
