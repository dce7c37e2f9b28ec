"""Dependence between the Hamming weights of neighbouring words.

Statistic: call a word, or a group of 4, 16 or 64 words, heavy if over half its bits are set (its
lowest bit settles a tie). For every subset of the last 13, count how often an odd number of them
and the newest are heavy; a Walsh transform gives all the counts at once. Null law: heavy is a fair
coin whatever came before, so each count is binomial; times 2^13 subsets. Limits: 128 groups.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, Outcome, Share, kernel, popcount
from rngbattery_builtin.tests.words import WordTest, percent

_WINDOW = 14
_GROUPS = (1, 4, 16, 64)
_MIN_GROUPS = 128


@kernel
def _count_patterns(words: np.ndarray, bits: int, weights: np.ndarray, counts: np.ndarray) -> None:
    for i in range(words.size):
        weights[i] = popcount(words[i])
    size, group = words.size, 1
    for level in range(len(counts)):
        pattern, row = 0, counts[level]
        for i in range(size):
            lowest = np.int64(words[np.uint64(i * group)]) & 1
            heavy = 4 * weights[i] + 2 * lowest - 1 > 2 * bits * group
            pattern = (2 * pattern + heavy) & (2**_WINDOW - 1)
            row[np.uint64(pattern)] += i >= _WINDOW - 1
        size, group = size // 4, group * 4
        for i in range(size):
            j = np.uint64(4 * i)
            pair = weights[j] + weights[j + np.uint64(1)]
            weights[i] = pair + weights[j + np.uint64(2)] + weights[j + np.uint64(3)]


def _walsh(counts: np.ndarray) -> np.ndarray:
    """On the last axis: entry m is the sum of the counts, signed by the parity of index & m."""
    for _ in range(_WINDOW):
        even, odd = counts[..., ::2], counts[..., 1::2]
        counts = np.concatenate([even + odd, even - odd], axis=-1)
    return counts


class HammingDependence(WordTest):
    name = "hamming_dependence"
    description = "dependence between the numbers of ones in neighbouring words"
    endangers = "sums over bits, spin models and random walks"
    tags = ("bits",)
    share = Share(first=16 * MIB, by_1gib=128 * MIB, piece=4 * MIB)

    def summarize(self, block: Block) -> np.ndarray:
        counts = np.zeros((len(_GROUPS), 2**_WINDOW), np.int64)
        _count_patterns(block.words, block.bits, np.empty(block.words.size, np.int16), counts)
        return counts

    def evaluate(self, summary: np.ndarray | None) -> list[Outcome]:
        sums = np.zeros((len(_GROUPS), 2), np.int64) if summary is None else _walsh(summary)
        return [self._judge(group, row) for group, row in zip(_GROUPS, sums, strict=True)]

    def _judge(self, group: int, sums: np.ndarray) -> Outcome:
        label, windows = f"{group} word{'s' * (group > 1)}", int(sums[0])
        if windows <= _MIN_GROUPS - _WINDOW:
            return Outcome(label, needs=self.values_for(_MIN_GROUPS * group))
        subset = 2 * int(np.abs(sums[1::2]).argmax()) + 1
        odd = (windows - int(sums[subset])) // 2
        letter = "x" if group == 1 else "g"
        names = [
            f"{letter}[n-{k}]" if k else f"{letter}[n]" for k in range(_WINDOW) if subset >> k & 1
        ]
        subject = names[0] if subset == 1 else f"an odd number of {', '.join(names)}"
        message = f"{subject} has more ones than zeros {percent(odd, windows)} of the time"
        message += self.remark() if group == 1 else f" (g is {group} words)"
        log10_p = pvalues.best_of(pvalues.binomial(odd, windows, 0.5), 2 ** (_WINDOW - 1))
        return Outcome(label, sums[subset] / windows**0.5, None, log10_p, message)
