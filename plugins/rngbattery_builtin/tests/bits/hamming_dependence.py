"""Dependence between the Hamming weights of neighbouring words.

Statistic: call a word, a group of 4, 16 or 64 words, or in a full byte stream also one or two
bytes, heavy if over half its bits are set (its lowest bit settles a tie). For every subset of the
last 13, count how often an odd number of them and the newest are heavy; a Walsh transform gives
all the counts at once. Null law: heavy is a fair coin whatever came before, so each count is
binomial; times 2^13 subsets. Limits: 128 groups.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, Outcome, kernel, popcount
from rngbattery_builtin.tests.flags import eight_bytes, zero_flags
from rngbattery_builtin.tests.simd import unrolled
from rngbattery_builtin.tests.words import ThoroughTest, percent, steady

_WINDOW = 14
_GROUPS = (1, 4, 16, 64)
_BYTE_GROUPS = (1, 2)
_MIN_GROUPS = 128
_MIN_WINDOWS = 96  # What those give.


@kernel
def _weigh(words: np.ndarray, bits: int, scores: np.ndarray) -> None:
    """Twice the excess of ones over zeros, less 1 if the lowest bit is 0: negative unless heavy."""
    for i in range(words.size):
        scores[i] = 4 * popcount(words[i]) - 2 * bits - (words[i] & 1 == 0)


@kernel
def _join(scores: np.ndarray, joined: np.ndarray) -> None:
    for i in range(joined.size):
        joined[i] = scores[np.uint64(2 * i)] + ((scores[np.uint64(2 * i + 1)] + 1) & -2)


@kernel
@unrolled
def _count_patterns(heavy: np.ndarray, wide: np.ndarray, counts: np.ndarray) -> None:
    """A pattern of 16 bits holds three of 14, so a third of the counting does."""
    wide[:] = 0
    for start in range(0, heavy.size - 7, 6):
        bits = eight_bytes(heavy, start)
        for step in range(0, 48, 3):
            wide[np.uint16(bits >> np.uint64(step))] += np.uint32(1)
    for i in range(2**_WINDOW):
        first = wide[i] + wide[i + 2**14] + wide[i + 2**15] + wide[i + 3 * 2**14]
        second = wide[2 * i] + wide[2 * i + 1] + wide[2 * i + 2**15] + wide[2 * i + 1 + 2**15]
        counts[i] = (
            first + second + wide[4 * i] + wide[4 * i + 1] + wide[4 * i + 2] + wide[4 * i + 3]
        )


def _patterns_by_group(words: np.ndarray, bits: int, groups: tuple[int, ...]) -> np.ndarray:
    """The earliest group is the lowest bit of a pattern."""
    scores, wide = np.empty(words.size, np.int16), np.empty(2**16, np.uint32)
    _weigh(words, bits, scores)
    counts, group = np.zeros((len(groups), 2**_WINDOW), np.int64), 1
    for row, wanted in zip(counts, groups, strict=True):
        while group < wanted:
            joined = np.empty(scores.size // 2, np.int16)
            _join(scores, joined)
            scores, group = joined, 2 * group
        if scores.size >= 64:
            _count_patterns(zero_flags(scores, 15, 1).view(np.uint8), wide, row)
    return counts


def _walsh(counts: np.ndarray) -> np.ndarray:
    """On the last axis: entry m is the sum of the counts, signed by the parity of index & m."""
    for _ in range(_WINDOW):
        even, odd = counts[..., ::2], counts[..., 1::2]
        counts = np.concatenate([even + odd, even - odd], axis=-1)
    return counts


class HammingDependence(ThoroughTest[np.ndarray]):
    name = "hamming_dependence"
    description = "dependence between the numbers of ones in neighbouring words"
    endangers = "sums over bits, spin models and random walks"
    tags = ("bits",)
    version = 2
    first_look = 8 * MIB
    share = steady(4, 320)
    thorough_share = steady(16, 384)

    def summarize(self, block: Block) -> np.ndarray:
        counts = [_patterns_by_group(block.words, block.bits, _GROUPS)]
        if self.is_byte_input:
            counts.append(_patterns_by_group(block.words.view(np.uint8), 8, _BYTE_GROUPS))
        return np.vstack(counts)

    def evaluate(self, summary: np.ndarray | None) -> list[Outcome]:
        units = [(group, "word") for group in _GROUPS]
        units += [(group, "byte") for group in _BYTE_GROUPS if self.is_byte_input]
        sums = np.zeros((len(units), 2), np.int64) if summary is None else _walsh(summary)
        return [self._judge(*unit, row) for unit, row in zip(units, sums, strict=True)]

    def _judge(self, group: int, unit: str, sums: np.ndarray) -> Outcome:
        label, windows = f"{group} {unit}{'s' * (group > 1)}", int(sums[0])
        if windows < _MIN_WINDOWS:
            per_word = 1 if unit == "word" else self.resolution.word_bits // 8
            return Outcome(label, needs=self.values_for(_MIN_GROUPS * group // per_word))
        newest = 2 ** (_WINDOW - 1)
        subset = newest + int(np.abs(sums[newest:]).argmax())
        odd = (windows - int(sums[subset])) // 2
        letter, remark = ("x", self.remark()) if label == "1 word" else ("g", f" (g is {label})")
        names = [f"{letter}[n{f'-{k}' * (k > 0)}]" for k in range(_WINDOW) if subset & newest >> k]
        subject = names[0] if subset == newest else f"an odd number of {', '.join(names)}"
        message = f"{subject} has more ones than zeros {percent(odd, windows)} of the time{remark}"
        log10_p = pvalues.best_of(pvalues.binomial(odd, windows, 0.5), 2 ** (_WINDOW - 1))
        return Outcome(label, sums[subset] / windows**0.5, None, log10_p, message)
