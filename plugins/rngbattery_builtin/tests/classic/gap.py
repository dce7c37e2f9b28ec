"""Gaps.

Statistic: Pearson's, on the waits for a word whose high (or low) 3 or 6 bits are all zero.
Null law: independent geometric waits, cut off at 8 times their mean. A wait is begun only where
the longest would fit, so the end of a block favours no length. Limits: about 100 waits.
"""

import numpy as np

from rngbattery.plugin import Block, kernel
from rngbattery_builtin.tests.cells import CellTest, Counts, Table
from rngbattery_builtin.tests.words import ENDS, cells_of

_WIDTHS = (3, 6)


@kernel
def _count_gaps(cells: np.ndarray, counts: np.ndarray) -> None:
    longest = counts.size - 1
    start = 0
    while start + longest <= cells.size:
        gap = 0
        while gap < longest and cells[np.uint64(start + gap)] != np.uint64(0):
            gap += 1
        counts[gap] += 1
        start += min(gap + 1, longest)


def gap_table(end: str, width: int, means: int, min_values: int) -> Table:
    """The law of a wait that is cut off at `means` times its mean."""
    hit, longest = 2.0**-width, means << width
    probabilities = (1 - hit) ** np.arange(longest + 1)
    probabilities[:-1] *= hit

    def describe(gap: int) -> str:
        length = f"{gap} or more" if gap == longest else gap
        return f"a gap of {length} between words with {width} {end} zero bits"

    return Table(probabilities, describe, min_values)


class Gap(CellTest):
    name = "gap"
    description = "waiting times between visits to an interval"
    endangers = "rare-event, queueing and reliability simulations"
    tags = ("classic",)

    def tables(self) -> dict[str, Table]:
        return {
            f"{end},bits={width}": gap_table(end, width, 8, self.values_for(108 << width))
            for end in ENDS
            for width in _WIDTHS
        }

    def count(self, block: Block) -> Counts:
        counts = {}
        for end in ENDS:
            for width in _WIDTHS:
                counts[f"{end},bits={width}"] = found = np.zeros((8 << width) + 1, np.int64)
                _count_gaps(cells_of(block, end, width), found)
        return counts
