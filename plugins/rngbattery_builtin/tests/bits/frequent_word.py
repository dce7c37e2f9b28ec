"""One word that recurs too often.

Statistic: the count of the commonest word in a block. Null law: binomial for each word, times the
number of possible words and of blocks. Limits: 16 words. A 32-bit word shows once it makes up about
five in a million.
"""

from collections.abc import Iterator

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, Share
from rngbattery_builtin.tests.findings import Finding, FindingTest, finding
from rngbattery_builtin.tests.sorting import sort_keys
from rngbattery_builtin.tests.words import integer_streams


class FrequentWord(FindingTest):
    name = "frequent_word"
    description = "one word that recurs too often"
    endangers = "estimates of rare events, and any use that needs draws to be distinct"
    tags = ("bits", "repeats")
    version = 2
    share = Share(first=4 * MIB, by_1gib=13 * MIB, piece=4 * MIB)
    nothing_found = "no word recurs too often"
    min_words = 16

    def attempts(self, block: Block) -> Iterator[Finding]:
        values, modulus, remark = integer_streams(block, 2**16 + 1)[0]
        if values.size < self.min_words:
            return
        ordered = values.astype(np.uint64)
        sort_keys(ordered)
        words, extra = np.unique(ordered[1:][ordered[1:] == ordered[:-1]], return_counts=True)
        if not words.size:
            yield finding(0.0)
            return
        word, count = int(words[extra.argmax()]), int(extra.max()) + 1
        log10_p = pvalues.best_of(pvalues.binomial_upper(count, values.size, 1 / modulus), modulus)
        word += 0 if remark else self.resolution.low
        message = f"the word {word:#x}{remark} came up {count:,} times among {values.size:,}"
        yield finding(log10_p, message, count)
