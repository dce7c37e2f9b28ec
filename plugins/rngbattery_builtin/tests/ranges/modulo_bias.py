"""The bias of x % m, where x has b bits and m does not divide 2^b.

Statistic: for each usual b, how many values lie below 2^b mod m, since each of those is the
remainder of one more x than the others. Null law: binomial, times the number of widths.
Limits: 40 values; widths at which the bias is 1 in 4,096 or more.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, NotApplicable, NotEnoughData, Outcome, Share, SourceInfo
from rngbattery_builtin.tests.ranges.base import MIN_VALUES
from rngbattery_builtin.tests.words import WordTest

_WIDTHS = (4, 8, 10, 12, 15, 16, 24, 31, 32, 48, 53, 63, 64)
_FAINTEST = 2**12

Summary = tuple[int, np.ndarray]


class ModuloBias(WordTest[Summary]):
    name = "modulo_bias"
    flaw = "uneven"
    reads_values = True
    description = "low values that are favoured, as when random bits are taken modulo the range"
    endangers = "every use: some values are more likely than others"
    tags = ("ranges",)
    share = Share(first=64 * MIB, by_1gib=512 * MIB, piece=4 * MIB)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        size = self.resolution.size
        self._widths = [b for b in _WIDTHS if size < 2**b <= size * _FAINTEST and 2**b % size]
        if not self._widths:
            raise NotApplicable("taking bits modulo this range would leave no bias to speak of")

    def summarize(self, block: Block) -> Summary:
        cuts = [2**bits % self.resolution.size for bits in self._widths]
        return len(block), np.array([np.count_nonzero(block.values < cut) for cut in cuts])

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None or summary[0] < MIN_VALUES:
            raise NotEnoughData(MIN_VALUES)
        drawn, size = summary[0], self.resolution.size
        # Several widths may share a cut. Then the one that predicts the count best is named.
        log10_p, misfit, bits, below = min(
            (*self._tail_and_misfit(bits, below, drawn), bits, below)
            for bits, below in zip(self._widths, summary[1].tolist(), strict=True)
        )
        cut = 2**bits % size
        ratio = (drawn - below) / (size - cut) / (max(below, 1) / cut)
        message = (
            f"each value from {self.source.name_of(cut)} up is {abs(1 - ratio):.2%} "
            f"{'rarer' if ratio < 1 else 'commoner'} than those below"
        )
        explains = ratio < 1 and misfit < 3
        return Outcome(
            statistic=ratio,
            log10_p=pvalues.best_of(log10_p, len(self._widths)),
            message=message + f", as when {bits} bits are taken modulo {size}" * explains,
            cause=int(explains),
        )

    def _tail_and_misfit(self, bits: int, below: int, drawn: int) -> tuple[float, float]:
        """A log10 p-value, and the standard deviations from what that very bias would give."""
        rounds, cut = divmod(2**bits, self.resolution.size)
        biased = cut * (rounds + 1) / 2**bits
        return (
            pvalues.binomial_upper(below, drawn, cut / self.resolution.size),
            abs(below - drawn * biased) / math.sqrt(drawn * biased * (1 - biased) + 1),
        )
