"""Draws that were sorted, which every other test of dependence would mistake for something else.

Statistic: whether a block never falls, or never rises.
Null law: all orders of the block's values are equally likely. If they come c1, c2... times in n
draws, one order has probability c1! c2! ... / n!, under any law. Limits: only a perfect order.
"""

import math

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, Series
from rngbattery_builtin.tests.drawn_numbers.base import MIN_DRAWS, DependenceTest

_PLOTTED = 200

# Draws and blocks; the least log10 p of a block, and some of its indices and values.
_Summary = tuple[int, int, float, np.ndarray]


class Sorted(DependenceTest):
    name = "dist_sorted"
    description = "draws that were sorted"
    endangers = "any use of a part of the draws, or of their order"
    advice = "Give the draws in the order that they were made, or shuffle them to check their law."

    def summarize(self, block: Block) -> _Summary:
        earlier, later = block.values[:-1], block.values[1:]
        if not ((earlier <= later).all() or (earlier >= later).all()):
            return len(block), 1, 0.0, np.empty((2, 0))
        counts = np.unique(block.values, return_counts=True)[1]
        log_orders = math.lgamma(len(block) + 1) - special.gammaln(counts + 1).sum()
        shown = np.linspace(0, len(block) - 1, _PLOTTED).astype(int)
        points = np.array([block.start + shown, block.values[shown]], np.float64)
        return len(block), 1, -float(log_orders) / math.log(10), points

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        best = later if later[2] < earlier[2] else earlier
        return earlier[0] + later[0], earlier[1] + later[1], best[2], best[3]

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None or summary[0] < MIN_DRAWS:
            raise NotEnoughData(MIN_DRAWS)
        log10_p = pvalues.best_of(summary[2], 2 * summary[1])
        found = "the draws are sorted" if log10_p < 0 else "the draws are not sorted"
        series = Series("draws", summary[3][0], summary[3][1], "points")
        plot = Plot("The draws in their order", "index", "value", [series])
        return Outcome(log10_p=log10_p, message=found, cause=3, plot=plot)
