"""Kolmogorov-Smirnov.

Statistic: the largest distance D between the uniforms' distribution function and the diagonal.
Null law: Kolmogorov's limit at sqrt(n) D + 1/(6 sqrt(n)), which the exact tail stays below.
Limits: D is exact up to 2^16 values. Beyond, it is read at 2^14 points, which can only lower it.
"""

import math

import numpy as np
from scipy import special

from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, Series, SourceInfo
from rngbattery_builtin.tests.cells import uniforms_share
from rngbattery_builtin.tests.words import WORTH_A_PLOT, WordTest, percent, tally

_GRID = 2**14
_MOST_KEPT = 2**16
_MIN_VALUES = 20

Summary = tuple[np.ndarray, np.ndarray | None]


class KolmogorovSmirnov(WordTest[Summary]):
    name = "ks"
    flaw = "uneven"
    description = "distance between the values' distribution and the uniform one"
    endangers = "every use: the values are not uniform"
    tags = ("textbook",)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self.share = uniforms_share(source)

    def summarize(self, block: Block) -> Summary:
        counts = tally((block.uniforms * _GRID).astype(np.int64).view(np.uint64), _GRID)
        return counts, block.uniforms if len(block) <= _MOST_KEPT else None

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        counts = earlier[0] + later[0]
        if earlier[1] is None or later[1] is None or counts.sum() > _MOST_KEPT:
            return counts, None
        return counts, np.concatenate([earlier[1], later[1]])

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None or (n := int(summary[0].sum())) < _MIN_VALUES:
            raise NotEnoughData(_MIN_VALUES)
        counts, kept = summary
        if kept is None:
            points, below = np.arange(1, _GRID + 1) / _GRID, counts.cumsum()
        else:
            points, below = np.sort(kept).repeat(2), np.arange(1, 2 * n + 1) // 2
        gaps = below / n - points
        worst = int(np.abs(gaps).argmax())
        distance = abs(float(gaps[worst]))
        x = math.sqrt(n) * distance + 1 / (6 * math.sqrt(n))
        log10_p = (
            math.log10(special.kolmogorov(x)) if x < 5 else (math.log(2) - 2 * x * x) / math.log(10)
        )
        step = max(points.size // 256, 1)
        series = [Series("seen minus expected", points[::step], gaps[::step])]
        return Outcome(
            statistic=distance,
            log10_p=log10_p,
            message=f"{percent(below[worst], n, points[worst])} of the values lie below "
            f"{points[worst]:.5f} of the range",
            plot=Plot("Share of values below each point", "point", "excess share", series)
            if log10_p < WORTH_A_PLOT
            else None,
        )
