"""Long gaps.

Lagged generators, also combined or thinned ones, tie a small word to small words far back.
Statistic: Pearson's, on the waits for a word whose high (or low) 4 or 9 bits are all zero.
Null law: independent geometric waits, cut off at 12 times their mean. A wait is begun only where
the longest would fit, so the end of a block favours no length. Limits: about 100 waits, in
256 KiB or more.
"""

import numpy as np

from rngbattery.plugin import Block, kernel, trailing_zeros
from rngbattery_builtin.tests.cells import CellTest, Counts, Table
from rngbattery_builtin.tests.classic.gap import gap_table
from rngbattery_builtin.tests.flags import zero_flags
from rngbattery_builtin.tests.words import ENDS, LongRunTest, steady

_CASES = {f"{end},bits={width}": (end, width) for end in ENDS for width in (4, 9)}
_MEANS = 12


@kernel
def _count_gaps(flags: np.ndarray, counts: np.ndarray) -> None:
    longest = counts.size - 1
    start, last_start = 0, 64 * flags.size - longest
    for i in range(flags.size):
        hits = flags[i]
        while hits != np.uint64(0):
            hit = 64 * i + trailing_zeros(hits)
            hits &= hits - np.uint64(1)
            while hit - start >= longest:
                counts[longest] += 1
                start += longest
            if start > last_start:
                return
            counts[np.uint64(hit - start)] += 1
            start = hit + 1
    counts[longest] += (64 * flags.size - start) // longest


class LongGaps(LongRunTest[tuple[int, Counts]], CellTest):
    name = "long_gaps"
    description = "long waits between rare words"
    endangers = "rare-event, queueing and reliability simulations"
    tags = ("classic",)
    share = steady(4, 128)
    thorough_share = steady(16, 512)

    def tables(self) -> dict[str, Table]:
        fewest = self.min_values
        return {
            label: gap_table(end, width, _MEANS, max(self.values_for(200 << width), fewest))
            for label, (end, width) in _CASES.items()
        }

    def count(self, block: Block) -> Counts:
        if self.is_early(block):
            return {}
        counts = {}
        for label, (end, width) in _CASES.items():
            counts[label] = np.zeros((_MEANS << width) + 1, np.int64)
            flags = zero_flags(block.words, block.bits - width if end == "high" else 0, width)
            _count_gaps(flags, counts[label])
        return counts
