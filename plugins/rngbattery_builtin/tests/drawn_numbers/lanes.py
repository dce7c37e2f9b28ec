"""Draws whose law depends on their position: one faulty output of a pair, or one SIMD lane.

Statistic: chi-squared for independence of a draw's rank, in 4 and in 16 groups, and its index
modulo 2, 3, 4, 8 and 16. Null law: as in the serial test, with the data's own margins; the
smallest p-value is multiplied by their number. Limits: it needs 800 draws.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, SourceInfo
from rngbattery_builtin.tests.drawn_numbers.base import DependenceTest
from rngbattery_builtin.tests.drawn_numbers.tables import PER_CELL, dependence, rank_groups

_PERIODS = (2, 3, 4, 8, 16)
_COMMON_PERIOD = 48
_MIN_DRAWS = 800


class Lanes(DependenceTest):
    name = "dist_lanes"
    description = "a law that differs between even and odd draws, or among up to 16 lanes"
    endangers = "any use that takes draws in fixed groups, such as coordinates"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._groups = rank_groups(self.cells, 16)
        self._side = int(self._groups[-1]) + 1

    def summarize(self, block: Block) -> np.ndarray:
        ranks = self._groups[self.locate(block).index]
        lanes = (block.start + np.arange(_COMMON_PERIOD)) % _COMMON_PERIOD
        codes = np.tile(lanes * self._side, ranks.size // _COMMON_PERIOD + 1)[: ranks.size] + ranks
        return np.bincount(codes, minlength=_COMMON_PERIOD * self._side).reshape(-1, self._side)

    def evaluate(self, summary: np.ndarray | None) -> Outcome:
        if summary is None or summary.sum() < _MIN_DRAWS:
            raise NotEnoughData(_MIN_DRAWS)
        judged = [
            dependence(summary.reshape(-1, period, self._side).sum(axis=0), [period, side])
            for period in _PERIODS
            for side in sorted({min(4, self._side), self._side})
            if summary.sum() >= PER_CELL * period * side
        ]
        worst = min(judged, key=lambda each: each.fit.log10_p)
        position = f"index modulo {len(worst.deviations)}"
        return Outcome(
            statistic=worst.fit.statistic,
            log10_p=pvalues.best_of(worst.fit.log10_p, len(judged)),
            message=f"a draw depends on its {position} by {worst.in_words()}",
            plot=Plot("Draws by their position", "rank", position, grid=worst.deviations),
        )
