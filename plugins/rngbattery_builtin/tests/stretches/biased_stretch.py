"""A stretch that is biased.

Statistic: the least likely of some counts, in any window of a power of two of pages within a block.
Windows of one size overlap by half. For dice, digits and other ranges below 256 that are no power
of two, the counts are of each value. For any other source they are of ones: among all bits, at one
position of the byte or word, and among the changes between adjacent bits.
Null law: each count is binomial. Its Chernoff bound is summed over all windows and counts.
Limits: one page, which is 4 KiB, or 512 values of a small range. It reads every byte.
"""

import math

import numpy as np

from rngbattery.plugin import Block, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.stretches.bit_counts import BitCounts
from rngbattery_builtin.tests.stretches.stretch import (
    NOTHING_FOUND,
    Stretch,
    StretchTest,
    is_isolated,
)
from rngbattery_builtin.tests.stretches.value_counts import ValueCounts

_NOTABLE = 24  # Bits of evidence. Less is common in a long run, and is given p = 1.
_CONTRAST_Z = 6

_Finding = tuple[Stretch, int, int, int]  # With its column, its pages and their total.
_Summary = tuple[int, int, np.ndarray, _Finding | None]  # Values, pages, and each column's total.


class BiasedStretch(StretchTest):
    name = "biased_stretch"
    description = "a stretch in which bits or values are biased"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        small = self.resolution.size < 256 and not self.resolution.is_power_of_two
        self._counts = (
            ValueCounts(self.resolution, source.name_of) if small else BitCounts(self.resolution)
        )

    def summarize(self, block: Block) -> _Summary:
        sums, evidence = self._counts.scan(block)
        column = evidence.size - 1 - int(evidence[::-1].argmax())  # The last of equals.
        found = None
        if evidence[column] > _NOTABLE:
            first, last = _steepest(sums[:, column].astype(np.float64))
            pages, total = last - first, int(sums[last, column] - sums[first, column])
            start, stop = (
                block.start + first * self._counts.page,
                block.start + last * self._counts.page,
            )
            stretch = Stretch(
                start=start,
                stop=stop,
                evidence=float(evidence[column]),
                what=self._counts.what(column, pages, total),
                named=False,
                isolated=is_isolated(block, start, stop),
                more=False,
            )
            found = stretch, column, pages, total
        return block.start + len(block), len(sums) - 1, sums[-1].astype(np.int64), found

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        found = earlier[3] or later[3]
        if earlier[3] and later[3] and (joint := self.joined(earlier[3][0], later[3][0])):
            found = joint, *(later[3] if joint is later[3][0] else earlier[3])[1:]
        return later[0], earlier[1] + later[1], earlier[2] + later[2], found

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None or not summary[1]:
            raise NotEnoughData(self._counts.page)
        end, all_pages, totals, found = summary
        if found is None:
            return Outcome(log10_p=0.0, message=NOTHING_FOUND)
        stretch, column, pages, total = found
        if rest := all_pages - pages:
            # Where the whole stream is biased, its worst stretch is not the cause.
            inside, outside = total / pages, (int(totals[column]) - total) / rest
            spread = math.sqrt(self._counts.variances[column] * (1 / pages + 1 / rest))
            if abs(inside - outside) < _CONTRAST_Z * spread or outside / inside > 0.75:
                stretch = stretch.copy()
                stretch["isolated"] = False
        return self.judged(stretch, 3 * all_pages * totals.size, end, cause=2)


def _steepest(sums: np.ndarray) -> tuple[int, int]:
    """The pages over which a running total moves the most, for their number."""
    best, span = -1.0, (0, 1)
    for size in 2 ** np.arange((sums.size - 1).bit_length()):
        moves = sums[size:] - sums[:-size]
        first = int(abs(moves).argmax())
        if moves[first] ** 2 / size > best:
            best, span = moves[first] ** 2 / size, (first, first + int(size))
    for _ in range(2):  # The likeliest ends for that slope, which then give a better slope.
        slope = (sums[span[1]] - sums[span[0]]) / (span[1] - span[0])
        gain = np.sign(slope) * (sums - slope / 2 * np.arange(sums.size))
        last = int((gain - np.minimum.accumulate(gain)).argmax())
        span = int(gain[:last].argmin()), last
    return span
