"""One bit of the words that runs through a cycle, though the whole words do not.

The test keeps where a bit changes in all of one block, and at the front of every later block. If
the bit has any period, one of those fronts repeats a stretch of the kept block, or its complement.
Statistic: whether 128 successive changes recur. Null law: each pair of stretches agrees with a
chance of 2^-128, and the p-value is multiplied by the number of pairs.
Limits: the lowest and the top bit of each half of a word, from 32 MiB on. The stream must be 40 MiB
longer than the period.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.structure.search import SpanningTest
from rngbattery_builtin.tests.words import gather

_KEPT_AT = 32 * MIB
_FRONT = 193  # Words, whose changes hold 128 at each of 64 shifts.
_LAST_FRONT = 2**37  # Bytes. The summary stops growing there.

# For each block, the word at which it starts, and its changes: a row of uint64 for each bit.
Summary = list[tuple[int, np.ndarray]]


class BitPeriod(SpanningTest[Summary]):
    name = "bit_period"
    description = "a single bit that repeats after a long cycle"
    endangers = "anything that must be unpredictable, and long runs that rely on that bit"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        bits = self.resolution.word_bits
        self._bits = (0, bits // 2 - 1, bits // 2, bits - 1)

    def summarize(self, block: Block) -> Summary | None:
        start, group = self.bytes_at(block.start), self.resolution.values_per_word
        if not _KEPT_AT <= start < _LAST_FRONT or len(block) < _FRONT * group:
            return None
        words = (block if start == _KEPT_AT else block.head(_FRONT * group)).words
        changes = words[1:] ^ words[:-1]
        return [(block.start // group, np.array([gather(changes, b, 1, 64) for b in self._bits]))]

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        return [*earlier, *later]

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None or len(summary) < 2:
            raise NotEnoughData((_KEPT_AT + 8 * MIB) * 8 // self.source.value_bits)
        (kept_at, kept), *later = summary
        fronts = np.array([changes for _, changes in later])[..., None]
        shifts = np.arange(64, dtype=np.uint64)
        for row, bit in enumerate(self._bits):
            shifted = fronts[:, row, :-1] >> shifts | fronts[:, row, 1:] << 1 << 63 - shifts
            first, second = shifted[:, 0].ravel(), shifted[:, 1].ravel()
            order = kept[row, :-1].argsort(kind="stable")
            places = order.take(kept[row, order].searchsorted(first), mode="clip")
            hits = np.flatnonzero((kept[row, places] == first) & (kept[row, places + 1] == second))
            if hits.size:
                front, shift = divmod(int(hits[0]), 64)
                distance = later[front][0] + shift - kept_at - 64 * int(places[hits[0]])
                return Outcome(
                    statistic=distance,
                    log10_p=pvalues.best_of(-128 * math.log10(2), first.size * kept.size),
                    message=f"bit {bit}{self.remark()} repeats or flips after {distance:,} words",
                    details={"bit": bit, "distance": distance},
                )
        return Outcome(log10_p=0.0, message="no bit repeats")
