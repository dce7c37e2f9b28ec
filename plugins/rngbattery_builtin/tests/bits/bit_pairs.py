"""Each bit against every other bit of its word and of the word before.

Statistic: the most lopsided count of agreements. Null law: binomial, times the number of pairs.
Limits: 64 words.
"""

import numpy as np

from rngbattery.plugin import KIB, MIB, Share
from rngbattery_builtin.tests.bits.agreement import AgreementTest


class BitPairs(AgreementTest):
    name = "bit_pairs"
    description = "each bit against the other bits of its word and of the one before"
    endangers = "any use that cuts a word into several draws"
    share = Share(first=1 * MIB, by_1gib=6 * MIB, piece=512 * KIB)
    row_label = "distance between the bits"

    def comparisons(self) -> np.ndarray:
        bits = self.resolution.word_bits
        within = [(0, turn) for turn in range(1, bits // 2 + 1)]
        return np.array(within + [(1, turn) for turn in range(1, bits)])
