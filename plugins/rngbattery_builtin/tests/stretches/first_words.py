"""A poor start, as when a small seed is copied into a state that is otherwise zero.

Statistic: the ones in the first n words, for n from 1 to 1,024 in steps of about a quarter.
Null law: binomial, times the number of lengths tried. Limits: 64 words. Two 32-bit words of zeros
show, and so does a start of 20 words that are a quarter ones.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import KIB, Block, NotEnoughData, Outcome, Share
from rngbattery_builtin.tests.stretches.stretch import Stretch, StretchTest, is_isolated
from rngbattery_builtin.tests.words import WORTH_A_PLOT, percent

_LENGTHS = np.unique(np.geomspace(1, 1024, 31).round().astype(int))
_MIN_WORDS = 64
_CONTRAST_Z = 5

_Summary = tuple[int, int, Stretch]  # The values read, the lengths tried, and the least likely.


class FirstWords(StretchTest):
    name = "first_words"
    description = "too few or too many ones in the first words, as poor seeding gives"
    endangers = "short runs, and runs that are seeded again and again"
    share = Share(first=64 * KIB)

    def summarize(self, block: Block) -> _Summary | None:
        words, bits = block.words, block.bits
        if block.start or words.size < _MIN_WORDS:
            return None
        ones = np.unpackbits(words.view(np.uint8)).reshape(words.size, -1).sum(1, np.int64).cumsum()
        lengths = _LENGTHS[: np.searchsorted(_LENGTHS, words.size, "right")].tolist()
        log10_p, length = min((pvalues.binomial(ones[n - 1], n * bits, 0.5), n) for n in lengths)
        count, stop = int(ones[length - 1]), self.values_for(length)
        ends = length < lengths[-1]  # Or it may go on beyond the lengths tried.
        isolated = ends and log10_p < WORTH_A_PLOT and is_isolated(block, 0, stop)
        if rest := words.size - length:
            gap = count / length - (int(ones[-1]) - count) / rest
            isolated &= abs(gap) > _CONTRAST_Z * math.sqrt(bits / 4 * (1 / length + 1 / rest))
        stretch = Stretch(
            start=0,
            stop=stop,
            evidence=-log10_p / math.log10(2),
            what=f"{percent(count, length * bits)} of the bits are ones",
            named=False,
            isolated=isolated,
            more=False,
        )
        return len(block), len(lengths), stretch

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        return earlier

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None:
            raise NotEnoughData(self.values_for(_MIN_WORDS))
        end, lengths, stretch = summary
        return self.judged(stretch, lengths, end, cause=2)
