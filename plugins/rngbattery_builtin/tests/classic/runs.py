"""Runs up.

Statistic: Pearson's, on the lengths of strictly rising runs in the high (or low) 16 bits. The
word that ends a run is dropped, which makes the runs independent.
Null law: P(length >= r) = C(m, r) / m^r for m = 2^16, ties included, cut off at 10. A run is
begun only where the longest would fit. Limits: 200 words.
"""

import math

import numpy as np

from rngbattery.plugin import Block, kernel
from rngbattery_builtin.tests.cells import CellTest, Counts, Table
from rngbattery_builtin.tests.words import ENDS, cells_of

_WIDTH = 16
_LONGEST = 10


@kernel
def _count_runs(cells: np.ndarray, counts: np.ndarray) -> None:
    start = 0
    while start + _LONGEST <= cells.size:
        length = 1
        while length < _LONGEST and cells[start + length] > cells[start + length - 1]:
            length += 1
        counts[length - 1] += 1
        start += min(length + 1, _LONGEST)


class Runs(CellTest):
    name = "runs"
    description = "lengths of rising runs"
    endangers = "time series and anything sensitive to trends"
    tags = ("classic",)

    def tables(self) -> dict[str, Table]:
        m = 1 << _WIDTH
        at_least = [math.comb(m, r) / m**r for r in range(1, _LONGEST + 1)]
        table = Table(
            -np.diff(at_least, append=0),
            lambda cell: f"a rising run of {cell + 1}{' or more' * (cell + 1 == _LONGEST)}",
            self.values_for(200),
        )
        return dict.fromkeys(ENDS, table)

    def count(self, block: Block) -> Counts:
        counts = {end: np.zeros(_LONGEST, np.int64) for end in ENDS}
        for end in ENDS:
            _count_runs(cells_of(block, end, _WIDTH), counts[end])
        return counts
