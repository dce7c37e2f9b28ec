"""Tables of counts, judged for independence with the data's own margins."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery_builtin.tests.drawn_numbers.cells import Cells

PER_CELL = 12


class Dependence(NamedTuple):
    fit: pvalues.Fit
    deviations: np.ndarray  # Of each cell, in standard deviations.

    def in_words(self) -> str:
        return f"a chi-squared of {self.fit.statistic:,.0f} on {self.fit.df + 1:,} cells"


def rank_groups(cells: Cells, groups: int) -> np.ndarray:
    """For each cell, its number among up to `groups` groups of about equal probability."""
    sizes = np.diff(cells.equal_cuts(groups))
    return np.repeat(np.arange(sizes.size, dtype=np.uint16), sizes)


def dependence(table: np.ndarray, sides: Sequence[int]) -> Dependence:
    """After joining neighbours until each axis has the length given in `sides`."""
    for axis, side in enumerate(sides):
        table = np.add.reduceat(table, np.arange(side) * table.shape[axis] // side, axis)
    total, axes = int(table.sum()), range(table.ndim)
    margins = [table.sum(tuple(a for a in axes if a != axis)) / total for axis in axes]
    chances = functools.reduce(np.multiply.outer, margins)
    fit = pvalues.chi_squared_fit(table, chances) or pvalues.Fit(0, 0, 0, 0)
    return Dependence(fit, (table - total * chances) / np.sqrt(np.maximum(total * chances, 1)))
