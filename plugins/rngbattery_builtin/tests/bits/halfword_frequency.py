"""Frequency of 16-bit values, over most of the stream.

A generator with a small state draws without replacement from its one cycle, so its counts grow too
even long before it repeats: by 1 GiB, if the period is up to about 2^33.
Statistic: Pearson's, in both tails, on all 16-bit parts of the words together.
Null law: multinomial with 65,536 equal cells. Limits: 10 a cell, or 1.4 MiB.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome
from rngbattery_builtin.tests.cells import fit_outcome
from rngbattery_builtin.tests.words import (
    LongRunTest,
    halfwords,
    steady,
    tally_halfwords,
)

_CELLS = 2**16
_MIN_HALFWORDS = pvalues.MIN_EXPECTED * _CELLS


class HalfwordFrequency(LongRunTest[np.ndarray]):
    name = "halfword_frequency"
    flaw = "uneven"
    description = "16-bit values that are too even or too uneven, as a small state makes them"
    endangers = "long simulations, whose error bars assume draws with replacement"
    tags = ("bits",)
    share = steady(256, 640)

    def summarize(self, block: Block) -> np.ndarray | None:
        return None if self.is_early(block) else tally_halfwords(halfwords(block))

    def evaluate(self, summary: np.ndarray | None) -> Outcome:
        if summary is None or summary.sum() < _MIN_HALFWORDS:
            words = _MIN_HALFWORDS // (self.resolution.word_bits // 16) + 1
            raise NotEnoughData(self.min_values // 2 + self.values_for(words))
        return fit_outcome("", summary, None, "the 16-bit value {:#06x}".format)
