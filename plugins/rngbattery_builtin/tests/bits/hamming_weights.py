"""The distribution of Hamming weights, at scales from 256 to 262,144 bits.

Statistics: cut the stream into separate stretches of each scale, and count them by their number of
ones. Do the same for the xor of two neighbouring stretches of 64 to 4,096 bits. Of each kind, the
scale with the worst fit is judged, and so is the most unusual variance, skewness or kurtosis.
Null law: the weights are independent and binomial, so the counts are multinomial, and a moment is
a sum of independent terms (`pvalues.iid_sum`). Limits: 1,024 stretches of a scale, and 256 KiB.
"""

import dataclasses
import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Block, Outcome, kernel, popcount
from rngbattery_builtin.tests.cells import fit_outcome
from rngbattery_builtin.tests.simd import unrolled
from rngbattery_builtin.tests.words import LongRunTest, steady

# Lengths in 64-bit words.
_LENGTHS = {"ones": tuple(2**k for k in range(2, 13)), "differences": (1, 2, 4, 16, 64)}
_CHUNK = _LENGTHS["ones"][-1]
_CELLS = 64
_MIN_STRETCHES = 1024
_MOMENTS = ("variance", "skewness", "kurtosis")

Summary = dict[str, np.ndarray]  # By kind, then scale: the count in each cell.


class _Law(NamedTuple):
    lowest: int  # The weight at which the cells begin. The outer cells take in the tails.
    shift: int  # A cell is 2^shift weights wide.
    probabilities: np.ndarray
    scores: np.ndarray  # By moment: Hermite's polynomial at each cell, in whole numbers.


@functools.cache
def _law(bits: int) -> _Law:
    deviation = math.sqrt(bits) / 2
    shift = max(math.ceil(math.log2(8 * deviation / _CELLS)), 0)
    lowest = bits // 2 - (_CELLS // 2 << shift)
    tops = lowest + (np.arange(1, _CELLS) << shift) - 1
    below = np.where(tops < 0, 0, special.bdtr(tops.clip(0, bits), bits, 0.5))
    middles = lowest + (np.arange(_CELLS) + 0.5) * 2**shift - 0.5
    x = ((middles - bits / 2) / deviation).clip(-3.5, 3.5)
    scores = np.round(16 * np.array([x**2, x**3 - 3 * x, x**4 - 6 * x**2]))
    return _Law(lowest, shift, np.diff(below, prepend=0, append=1), scores)


@kernel
def _tally_weights(weights: np.ndarray, lowest: int, shift: int, counts: np.ndarray) -> None:
    for i in range(weights.size):
        counts[np.uint64(min(max((weights[i] - lowest) >> shift, 0), _CELLS - 1))] += 1


@kernel
@unrolled
def _count_ones(words: np.ndarray, cells: np.ndarray, sums: np.ndarray, counts: np.ndarray) -> None:
    for start in range(0, words.size, _CHUNK):
        chunk = words[start : start + _CHUNK]
        weights = sums[: chunk.size // 4]
        for i in range(weights.size):
            weights[i] = (
                popcount(chunk[np.uint64(4 * i)])
                + popcount(chunk[np.uint64(4 * i + 1)])
                + popcount(chunk[np.uint64(4 * i + 2)])
                + popcount(chunk[np.uint64(4 * i + 3)])
            )
        for row in range(len(counts)):
            _tally_weights(weights, cells[row, 1], cells[row, 2], counts[row])
            weights = sums[: weights.size // 2]
            for i in range(weights.size):
                sums[i] = sums[np.uint64(2 * i)] + sums[np.uint64(2 * i + 1)]


@kernel
def _count_differences(
    words: np.ndarray, cells: np.ndarray, sums: np.ndarray, counts: np.ndarray
) -> None:
    for start in range(0, words.size, _CHUNK):
        chunk = words[start : start + _CHUNK]
        for row in range(len(counts)):
            length = cells[row, 0]
            weights = sums[: chunk.size // (2 * length)]
            for i in range(weights.size):
                weight = 0
                for j in range(2 * i * length, (2 * i + 1) * length):
                    weight += popcount(chunk[np.uint64(j)] ^ chunk[np.uint64(j + length)])
                weights[i] = weight
            _tally_weights(weights, cells[row, 1], cells[row, 2], counts[row])


class HammingWeights(LongRunTest[Summary]):
    name = "hamming_weights"
    description = "the distribution of the number of ones in stretches of many lengths"
    endangers = "sums over bits, spin models and random walks"
    tags = ("bits",)
    share = steady(8, 256)
    thorough_share = steady(16, 512)

    def _bits(self, length: int) -> int:
        """The source's bits in `length` 64-bit words, each of which may hold two narrower ones."""
        bits = self.resolution.word_bits
        return length * bits * (2 if bits <= 32 else 1)

    def summarize(self, block: Block) -> Summary | None:
        if self.is_early(block):
            return None
        words = block.words[: block.words.size & -2].view(np.uint64)
        summary, sums = {}, np.empty(_CHUNK, np.int32)
        for kind, count, part in ("ones", _count_ones, 1), ("differences", _count_differences, 8):
            cells = np.array([(n, *_law(self._bits(n))[:2]) for n in _LENGTHS[kind]])
            summary[kind] = np.zeros((len(cells), _CELLS), np.int64)
            count(words[: words.size // (1 if self.thorough else part)], cells, sums, summary[kind])
        return summary

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        outcomes = []
        for kind, lengths in _LENGTHS.items():
            tables = {
                self._bits(length): counts
                for length, counts in zip(lengths, summary[kind] if summary else (), strict=False)
                if counts.sum() >= _MIN_STRETCHES
            }
            if tables:
                outcomes += [_worst_fit(kind, tables), _worst_moment(kind, tables)]
        return outcomes or [Outcome(needs=self.min_values)]


def _subject(kind: str, bits: int) -> str:
    if kind == "ones":
        return f"ones in a stretch of {bits:,} bits"
    return f"differences between two neighbouring stretches of {bits:,} bits"


def _worst_fit(kind: str, tables: dict[int, np.ndarray]) -> Outcome:
    def misfit(bits: int) -> float:
        expected = tables[bits].sum() * _law(bits).probabilities
        kept = expected >= pvalues.MIN_EXPECTED
        pearson = np.sum((tables[bits] - expected)[kept] ** 2 / expected[kept])
        return math.sqrt(pearson) - math.sqrt(kept.sum())

    bits = max(tables, key=misfit)
    lowest, shift, probabilities, _ = _law(bits)

    def describe(cell: int) -> str:
        return f"about {lowest + (cell << shift):,} {_subject(kind, bits)}"

    fit = fit_outcome(f"{kind},fit", tables[bits], probabilities, describe)
    assert fit.log10_p is not None
    log10_p = pvalues.best_of(fit.log10_p, len(tables))
    return dataclasses.replace(fit, log10_p=log10_p, too_good_log10_p=None)


def _worst_moment(kind: str, tables: dict[int, np.ndarray]) -> Outcome:
    found = []
    for bits, counts in tables.items():
        _, _, probabilities, scores = _law(bits)
        centred = scores - (scores @ probabilities)[:, None]
        z = centred @ counts / np.sqrt(counts.sum() * centred**2 @ probabilities)
        found += [(float(value), bits, moment) for moment, value in enumerate(z)]
    z, bits, moment = max(found, key=lambda entry: abs(entry[0]))
    counts, (_, _, probabilities, scores) = tables[bits], _law(bits)
    total = scores[moment] @ counts
    log10_p = pvalues.iid_sum(total, int(counts.sum()), scores[moment], probabilities)
    message = (
        f"the {_MOMENTS[moment]} of the number of {_subject(kind, bits)} is "
        f"{abs(z):.1f} standard errors {'above' if z > 0 else 'below'} a perfect source's"
    )
    return Outcome(f"{kind},moments", z, None, pvalues.best_of(log10_p, len(found)), message)
