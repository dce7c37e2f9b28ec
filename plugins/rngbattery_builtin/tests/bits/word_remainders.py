"""Remainders modulo 3, 5 and 17 over a window of words.

These divide 2^16 - 1, 2^32 - 1 and 2^64 - 1, so rotating a word multiplies its remainder, and a
generator that only adds and rotates nearly keeps a linear relation between remainders.
Statistic: count the patterns of remainders in overlapping windows. A Fourier transform picks the
most lopsided of all sums c1 x[n] + c2 x[n-1] + ..., and the least likely count of that sum's
remainders is judged. A full byte stream is read as 16-, 32- and 64-bit words.
Null law: the newest word makes the sum uniform whatever came before, so each count is binomial;
times the number of sums and remainders. 2^w is no multiple of the modulus, so the chance of each
remainder is computed exactly. Limits: 256 KiB.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, Outcome, Share, SourceInfo, kernel
from rngbattery_builtin.tests.words import LongRunTest, percent, steady

_WINDOWS = {3: 10, 5: 6, 17: 4}  # By modulus.
_CHUNK = 2**11  # Stays in the first-level cache.
_SOME, _SOME_THOROUGH = steady(2, 128), steady(16, 128)  # Of what the test is offered.

Summary = dict[str, np.ndarray]


class _Case(NamedTuple):
    bits: int
    modulus: int
    share: Share | None


@kernel
def _remainder(number: np.uint32, modulus: np.uint32, inverse: np.uint32) -> np.uint32:
    """Of a number below 2^18. Every step is held to 32 bits, so that it suits SIMD."""
    folded = np.uint32((number & np.uint32(255)) + (number >> np.uint32(8)))
    quotient = np.uint32(folded * inverse) >> np.uint32(20)
    return np.uint32(folded - np.uint32(quotient * modulus))


@kernel
def _halves(word: np.uint32) -> np.uint32:
    return np.uint32((word & np.uint32(0xFFFF)) + (word >> np.uint32(16)))


@kernel
def _digits(words: np.ndarray, size: int, modulus: int, digits: np.ndarray) -> None:
    """Of uint32 `words`, read as words of `size` bytes. Two 16-bit words make one digit."""
    m, inverse = np.uint32(modulus), np.uint32(2**20 // modulus + 1)
    if size == 2:
        for i in range(digits.size):
            first = _remainder(np.uint32(words[i] & np.uint32(0xFFFF)), m, inverse)
            digits[i] = first * m + _remainder(np.uint32(words[i] >> np.uint32(16)), m, inverse)
    elif size == 4:
        for i in range(digits.size):
            digits[i] = _remainder(_halves(words[i]), m, inverse)
    else:
        for i in range(digits.size):
            both = _halves(words[np.uint64(2 * i)]) + _halves(words[np.uint64(2 * i + 1)])
            digits[i] = _remainder(np.uint32(both), m, inverse)


@kernel
def _count_patterns(
    words: np.ndarray, size: int, modulus: int, window: int, scratch: np.ndarray, counts: np.ndarray
) -> None:
    step = max(size // 4, 1)
    base, span = (modulus**2, window // 2) if size == 2 else (modulus, window)
    for start in range(0, words.size // step - span + 1, _CHUNK):
        digits = scratch[0, : min(_CHUNK + span - 1, words.size // step - start)]
        _digits(words[start * step :], size, modulus, digits)
        cells = scratch[1, : digits.size - span + 1]
        for i in range(cells.size):
            cells[i] = digits[i] * np.uint32(base) + digits[i + 1]
        for place in range(2, span):
            later = digits[place:]
            for i in range(cells.size):
                cells[i] = cells[i] * np.uint32(base) + later[i]
        for i in range(cells.size):
            counts[cells[i]] += np.uint32(1)


class WordRemainders(LongRunTest[Summary]):
    name = "word_remainders"
    description = "linear relations between the remainders of successive words by 3, 5 and 17"
    endangers = "`x % n`, dice and any use of several successive remainders"
    tags = ("bits",)
    share = steady(4, 512)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        own, some = self.resolution.word_bits, _SOME_THOROUGH if self.thorough else _SOME
        self._cases = {
            f"{bits} bits,mod {m}": _Case(bits, m, None if (bits, m) == (own, 3) else some)
            for bits in ((16, 32, 64) if self.is_byte_input else (own,))
            for m in _WINDOWS
        }

    def summarize(self, block: Block) -> Summary | None:
        start, stop = self.bytes_at(block.start), self.bytes_at(block.start + len(block))
        if self.is_early(block):
            return None
        # The cases that take less take their part of what the test is offered.
        if self.share is not None:
            offered = self.share.bytes_of(0, start)
            start, stop = offered, offered + stop - start
        words, scratch = block.words.view(np.uint32), np.empty((2, _CHUNK + 16), np.uint32)
        summary = {}
        for label, (bits, modulus, share) in self._cases.items():
            if share is None or share.bytes_of(start, stop):
                size = bits // 8 if self.is_byte_input else block.words.itemsize
                counts = np.zeros(modulus ** _WINDOWS[modulus], np.uint32)
                _count_patterns(words, size, modulus, _WINDOWS[modulus], scratch, counts)
                summary[label] = counts.astype(np.int64)
        return summary

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        if summary is None:
            return [Outcome(needs=self.min_values)]
        return [self._judge(label, counts) for label, counts in summary.items()]

    def _judge(self, label: str, counts: np.ndarray) -> Outcome:
        bits, modulus, _ = self._cases[label]
        factors, total = _strongest(counts, modulus), int(counts.sum())
        seen, law = _remainders_of_sum(counts, factors, modulus, bits)
        remainder, log10_p = pvalues.worst_cell(seen, law)
        newest_first = np.trim_zeros(np.array(factors[::-1]))
        terms = [
            f"{f'{factor} ' * (factor > 1)}x[n{f'-{lag}' * (lag > 0)}]"
            for lag, factor in enumerate(newest_first.tolist())
            if factor
        ]
        message = (
            f"{' + '.join(terms)}{self.remark(bits)} is {remainder} modulo {modulus} "
            f"{percent(seen[remainder], total, 1 / modulus)} of the time, not 1 in {modulus}"
        )
        z = (seen[remainder] - total * law[remainder]) / np.sqrt(total * (modulus - 1)) * modulus
        return Outcome(label, z, None, pvalues.best_of(log10_p, counts.size), message)


def _remainders_of_sum(
    counts: np.ndarray, factors: list[int], modulus: int, bits: int
) -> tuple[np.ndarray, np.ndarray]:
    """The count of each remainder of the sum with these factors, and its exact chance."""
    remainders = np.arange(modulus)
    of_word = np.array([len(range(r, 2**bits, modulus)) / 2**bits for r in range(modulus)])
    unit, law = np.eye(modulus), np.eye(modulus)[0]
    for factor in factors:
        law = law[(remainders[:, None] - factor * remainders) % modulus] @ of_word
    # Each half of the window is summed on its own, which keeps the arrays small.
    digits = np.indices([modulus] * (len(factors) // 2)).reshape(len(factors) // 2, -1)
    early, late = (unit[half @ digits % modulus] for half in np.reshape(factors, (2, -1)))
    pairs = early.T @ counts.reshape(len(early), -1) @ late
    seen = np.bincount(np.add.outer(remainders, remainders).ravel() % modulus, pairs.ravel())
    return seen.astype(np.int64), law


@functools.cache
def _fourier_matrix(modulus: int) -> np.ndarray:
    """For one word, or for two if that still makes a small matrix."""
    matrix = np.fft.fft(np.eye(modulus))
    return (np.kron(matrix, matrix) if modulus < 8 else matrix).astype(np.complex64)


def _strongest(counts: np.ndarray, modulus: int) -> list[int]:
    """The factors of the sum whose Fourier coefficient is largest, the earliest word's first."""
    matrix, window = _fourier_matrix(modulus), _WINDOWS[modulus]
    spectrum = (counts - int(counts.mean())).astype(np.complex64)
    for _ in range(round(math.log(counts.size, len(matrix)))):
        # Each round transforms the first axis, and makes it the last.
        spectrum = spectrum.reshape(len(matrix), -1).T @ matrix
    strongest = 1 + int(np.abs(spectrum.ravel()[1:]).argmax())
    return [int(factor) for factor in np.unravel_index(strongest, [modulus] * window)]
