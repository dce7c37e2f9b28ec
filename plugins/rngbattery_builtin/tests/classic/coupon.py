"""Coupon collector.

Statistic: Pearson's, on the words it takes to see all 8 values of the high (or low) 3 bits.
Null law: independent waits from the exact occupancy law, cut off at 80. A collection is begun
only where the longest would fit. Limits: about 50 collections.
"""

import numpy as np

from rngbattery.plugin import Block, kernel
from rngbattery_builtin.tests.cells import CellTest, Counts, Table
from rngbattery_builtin.tests.classic.occupancy import distinct_laws
from rngbattery_builtin.tests.words import ENDS, cells_of

_WIDTH = 3
_KINDS = 2**_WIDTH
_LONGEST = 80


@kernel
def _count_waits(cells: np.ndarray, counts: np.ndarray) -> None:
    start = 0
    while start + _LONGEST <= cells.size:
        seen = wait = 0
        while wait < _LONGEST and seen != 2**_KINDS - 1:
            seen |= 1 << int(cells[np.uint64(start + wait)])
            wait += 1
        counts[wait - _KINDS] += 1
        start += wait


class CouponCollector(CellTest):
    name = "coupon"
    description = "words needed to see all of 8 values"
    endangers = "random search and coverage estimates"
    tags = ("classic",)

    def tables(self) -> dict[str, Table]:
        complete = distinct_laws(_KINDS, _LONGEST)[_KINDS - 1 : _LONGEST, -1]

        def describe(cell: int) -> str:
            more = " or more" * (cell + _KINDS == _LONGEST)
            return f"a wait of {cell + _KINDS}{more} words for all {_KINDS} values"

        table = Table(np.diff(complete, append=1), describe, self.values_for(1200))
        return dict.fromkeys(ENDS, table)

    def count(self, block: Block) -> Counts:
        counts = {end: np.zeros(_LONGEST - _KINDS + 1, np.int64) for end in ENDS}
        for end in ENDS:
            _count_waits(cells_of(block, end, _WIDTH), counts[end])
        return counts
