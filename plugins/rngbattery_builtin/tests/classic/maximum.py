"""Maximum of t.

Statistic: Pearson's, on the largest of separate groups of t = 6 and 32 words (their high or low
16 bits), in 64 cells of nearly equal probability.
Null law: P(max < k) = (k / 2^16)^t exactly. Limits: 40 groups.
"""

import numpy as np

from rngbattery.plugin import Block, kernel
from rngbattery_builtin.tests.cells import CellTest, Counts, Table
from rngbattery_builtin.tests.words import ENDS, cells_of

_WIDTH = 16
_GROUPS = (6, 32)
_CELLS = 64


@kernel
def _count_maxima(cells: np.ndarray, t: int, cell_of: np.ndarray, counts: np.ndarray) -> None:
    for start in range(0, cells.size - t + 1, t):
        largest = np.uint64(0)
        for j in range(t):
            largest = max(largest, cells[np.uint64(start + j)])
        counts[cell_of[largest]] += 1


class MaximumOfT(CellTest):
    name = "maximum"
    description = "the largest of t successive words"
    endangers = "extreme-value and tail-risk estimates"
    tags = ("classic",)

    def tables(self) -> dict[str, Table]:
        self._cell_of: dict[int, np.ndarray] = {}
        tables = {t: self._table(t) for t in _GROUPS}
        return {f"{end},t={t}": tables[t] for end in ENDS for t in _GROUPS}

    def _table(self, t: int) -> Table:
        edges = np.rint(np.linspace(0, 1, _CELLS + 1) ** (1 / t) * 2**_WIDTH).astype(np.int64)
        self._cell_of[t] = np.arange(_CELLS, dtype=np.uint8).repeat(np.diff(edges))
        bounds = edges / 2**_WIDTH
        return Table(
            np.diff(bounds**t),
            lambda cell: f"a maximum of {t} between {bounds[cell]:.4f} and {bounds[cell + 1]:.4f}",
            self.values_for(40 * t),
        )

    def count(self, block: Block) -> Counts:
        counts = {}
        for end in ENDS:
            cells = cells_of(block, end, _WIDTH)
            for t in _GROUPS:
                counts[f"{end},t={t}"] = found = np.zeros(_CELLS, np.int64)
                _count_maxima(cells, t, self._cell_of[t], found)
        return counts
