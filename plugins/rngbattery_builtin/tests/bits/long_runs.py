"""Long runs in one bit of successive words.

In a generator that mixes upwards only, the low bits can get stuck for a while.
Statistic: the count of runs of L or more zeros, or ones, in the high or the low bit, at the worst L
from 10 to 48. Null law: a run begins at each word with chance 2^-(L+1), and two beginnings cannot
overlap, so a Poisson law with the exact mean has heavier tails. Limits: 256 KiB.
"""

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, kernel, trailing_zeros
from rngbattery_builtin.tests.collision_law import poisson_two_sided
from rngbattery_builtin.tests.flags import zero_flags
from rngbattery_builtin.tests.words import ENDS, LongRunTest, about, steady, times

_SHORTEST, _LONGEST = 10, 48
_KINDS = ("zeros", "ones")

Summary = tuple[int, np.ndarray]  # The words; by end, kind and length, the runs.


@kernel
def _count_runs(flags: np.ndarray, counts: np.ndarray) -> None:
    """Runs of set flags that follow a clear one in any entry but the last."""
    for i in range(flags.size - 1):
        now, ahead = flags[i], flags[i + 1]
        starts = ~now
        for step in range(1, _SHORTEST + 1):
            starts &= now >> np.uint64(step) | ahead << np.uint64(64 - step)
        while starts != np.uint64(0):
            at = np.uint64(trailing_zeros(starts))
            starts &= starts - np.uint64(1)
            following = now >> at >> np.uint64(1) | ahead << (np.uint64(63) - at)
            counts[min(trailing_zeros(~following), _LONGEST)] += 1


class LongRuns(LongRunTest[Summary]):
    name = "long_runs"
    description = "long runs of zeros or ones in one bit of successive words"
    endangers = "any use of the bits one by one, such as estimates of rare streaks"
    tags = ("bits",)
    share = steady(32, 512)

    def summarize(self, block: Block) -> Summary | None:
        if self.is_early(block):
            return None
        counts = np.zeros((len(ENDS), len(_KINDS), _LONGEST + 1), np.int64)
        for end, (zeros, ones) in zip(ENDS, counts, strict=True):
            flags = zero_flags(block.words, block.bits - 1 if end == "high" else 0, 1)
            _count_runs(flags, zeros)
            _count_runs(~flags, ones)
        return 64 * max(block.words.size // 64 - 1, 0), counts

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None:
            raise NotEnoughData(self.min_values)
        words, counts = summary
        lengths = np.arange(_LONGEST, _SHORTEST - 1, -1)
        seen, means = counts[..., lengths].cumsum(-1), words / 2.0 ** (lengths + 1)
        end, kind, at = np.unravel_index(special.kl_div(seen, means).argmax(), seen.shape)
        count, mean = int(seen[end, kind, at]), float(means[at])
        message = (
            f"a run of {lengths[at]} or more {_KINDS[kind]} in the {ENDS[end]} bit of successive "
            f"words{self.remark()} came up {times(count)}, where {about(mean)} would be usual"
        )
        log10_p = pvalues.best_of(poisson_two_sided(count, mean), seen.size)
        return Outcome(statistic=count, log10_p=log10_p, message=message)
