"""Dependence between the Hamming weights of neighbouring words.

Statistic: call a word, a group of 4, 16 or 64 words, or in a full byte stream also one or two
bytes, heavy if over half its bits are set (its lowest bit settles a tie). For every subset of the
last 13, count how often an odd number of them and the newest are heavy; a Walsh transform gives
all the counts at once. Null law: heavy is a fair coin whatever came before, so each count is
binomial; times 2^13 subsets. Limits: 128 groups.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, Outcome, Share, kernel, popcount
from rngbattery_builtin.tests.words import WordTest, percent

_WINDOW = 14
_GROUPS = (1, 4, 16, 64)
_BYTE_GROUPS = (1, 2)
_MIN_GROUPS = 128


@kernel
def _weigh(words: np.ndarray, bits: int, scores: np.ndarray) -> None:
    """Twice the excess of ones over zeros, plus the lowest bit."""
    for i in range(words.size):
        scores[i] = 4 * popcount(words[i]) - 2 * bits + (words[i] & 1 != 0)


@kernel
def _join(scores: np.ndarray, joined: np.ndarray) -> None:
    for i in range(joined.size):
        joined[i] = scores[np.uint64(2 * i)] + (scores[np.uint64(2 * i + 1)] & -2)


@kernel
def _count_patterns(scores: np.ndarray, counts: np.ndarray) -> None:
    pattern = 0
    for i in range(min(_WINDOW - 1, scores.size)):
        pattern = 2 * pattern + (scores[i] > 0)
    rest = scores[_WINDOW - 1 :]
    for i in range(rest.size):
        pattern = 2 * pattern + (rest[i] > 0)  # Old bits overflow and are gone.
        counts[np.uint64(pattern & (2**_WINDOW - 1))] += 1


def _patterns_by_group(words: np.ndarray, bits: int, groups: tuple[int, ...]) -> np.ndarray:
    scores = np.empty(words.size, np.int16)
    _weigh(words, bits, scores)
    counts, group = np.zeros((len(groups), 2**_WINDOW), np.int32), 1
    for row, wanted in zip(counts, groups, strict=True):
        while group < wanted:
            joined = np.empty(scores.size // 2, np.int16)
            _join(scores, joined)
            scores, group = joined, 2 * group
        _count_patterns(scores, row)
    return counts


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
    share = Share(first=16 * MIB, by_1gib=256 * MIB, piece=4 * MIB)

    def summarize(self, block: Block) -> np.ndarray:
        counts = [_patterns_by_group(block.words, block.bits, _GROUPS)]
        if self.is_byte_stream:
            counts.append(_patterns_by_group(block.words.view(np.uint8), 8, _BYTE_GROUPS))
        return np.vstack(counts, dtype=np.int64)

    def evaluate(self, summary: np.ndarray | None) -> list[Outcome]:
        units = [(group, "word") for group in _GROUPS]
        units += [(group, "byte") for group in _BYTE_GROUPS if self.is_byte_stream]
        sums = np.zeros((len(units), 2), np.int64) if summary is None else _walsh(summary)
        return [self._judge(*unit, row) for unit, row in zip(units, sums, strict=True)]

    def _judge(self, group: int, unit: str, sums: np.ndarray) -> Outcome:
        label, windows = f"{group} {unit}{'s' * (group > 1)}", int(sums[0])
        if windows <= _MIN_GROUPS - _WINDOW:
            per_word = 1 if unit == "word" else self.resolution.word_bits // 8
            return Outcome(label, needs=self.values_for(_MIN_GROUPS * group // per_word))
        subset = 2 * int(np.abs(sums[1::2]).argmax()) + 1
        odd = (windows - int(sums[subset])) // 2
        letter, remark = ("x", self.remark()) if label == "1 word" else ("g", f" (g is {label})")
        names = [f"{letter}[n{f'-{k}' * (k > 0)}]" for k in range(_WINDOW) if subset >> k & 1]
        subject = names[0] if subset == 1 else f"an odd number of {', '.join(names)}"
        message = f"{subject} has more ones than zeros {percent(odd, windows)} of the time{remark}"
        log10_p = pvalues.best_of(pvalues.binomial(odd, windows, 0.5), 2 ** (_WINDOW - 1))
        return Outcome(label, sums[subset] / windows**0.5, None, log10_p, message)
