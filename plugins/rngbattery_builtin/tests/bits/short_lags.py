"""Faint dependence between a bit and the bits just before it, on every byte.

Statistic: the most lopsided count of agreements between a bit and the one 1 to 4 words before it
(16 if thorough), or the bit next to it; in a full byte stream also 1, 2 and 4 bytes before. Each
position is counted alone, then with the same position of narrower words, then with all others.
Null law: binomial, since the xors along one lag are independent; times the number of counts.
Limits: 256 KiB. At 1 GiB, one bit of a 64-bit word shows if it agrees 50.04% of the time.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.bits.lagged_counts import lagged_differences
from rngbattery_builtin.tests.words import LongRunTest, percent

Summary = tuple[int, np.ndarray]  # The 64-bit words; by lag and position, the bits that differ.


class ShortLags(LongRunTest[Summary]):
    name = "short_lags"
    description = "faint dependence between a bit and the bits just before it"
    endangers = "keys, and any use of the bits one by one"
    tags = ("bits",)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._stored_bits = 32 if self.resolution.word_bits <= 32 else 64
        lags = {1, *(self._stored_bits * n for n in range(1, 17 if self.thorough else 5))}
        self._lags = np.array(sorted(lags | ({8, 16, 32} if self.is_byte_input else set())))

    def summarize(self, block: Block) -> Summary | None:
        return None if self.is_early(block) else lagged_differences(block.words, self._lags)

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None:
            raise NotEnoughData(self.min_values)
        words, differing = summary
        bits = self.resolution.word_bits
        place = np.arange(64) % self._stored_bits
        lowest = self._lags[:, None] % 8  # The lowest bit of a word has no neighbour below.
        used = (place >= lowest) & (place < bits)
        found = []
        for size in (64, 32, 16, 8, 1) if self.is_byte_input else (self._stored_bits, 1):
            counts = (differing * used).reshape(len(used), -1, size).sum(1)
            trials = words * used.reshape(len(used), -1, size).sum(1)
            z = (trials - 2 * counts) / np.sqrt(np.maximum(trials, 1))
            at = np.unravel_index(np.abs(z).argmax(), z.shape)
            found.append((z[at], size, at, counts[at], trials[at], int(np.count_nonzero(trials))))
        worst, size, (row, bit), count, total, _ = max(found, key=lambda entry: abs(entry[0]))
        log10_p = pvalues.best_of(pvalues.binomial(count, total, 0.5), sum(f[-1] for f in found))
        message = (
            f"{self._comparison(size, int(bit), int(self._lags[row]))} "
            f"{percent(total - count, total)} of the time"
        )
        return Outcome(statistic=worst, log10_p=log10_p, message=message)

    def _comparison(self, size: int, bit: int, lag: int) -> str:
        if size == 1 and lag == 1:
            return "a bit equals the bit next to it"
        unit = min(lag, self._stored_bits) if size == 1 else size
        remark = self.remark(unit if self.is_byte_input else None)
        if size == 1:
            return f"a bit of x[n] equals the same bit of x[n-{lag // unit}]{remark}"
        back, other = divmod(bit - lag, size)
        return f"bit {bit} of x[n] equals bit {other} of x[n{back or ''}]{remark}"
