"""Running counts of ones: by position, in all, and among the changes between adjacent bits."""

import math

import numpy as np

from rngbattery.plugin import Block, Resolution, kernel, popcount
from rngbattery_builtin.tests.bits.positions import PAGE, page_counts
from rngbattery_builtin.tests.stretches.stretch import paired_words
from rngbattery_builtin.tests.words import percent

_CHANGE_WORDS = 128  # Of each page: those in which changes are counted.
# Where each group of counts begins: by position in words of 64, 32 and 8 bits, then the totals.
_OF_64, _OF_32, _OF_8, _ALL, _CHANGES, _COLUMNS = 0, 64, 96, 104, 105, 106


@kernel
def _count_pages(words: np.ndarray, mask: np.uint64, packed: np.ndarray) -> None:
    """For each page, its `page_counts` and then the changes between adjacent bits."""
    one = np.uint64(1)
    neighbours = mask & mask >> one
    for page in range(len(packed)):
        counts = page_counts(words, page * PAGE)
        for i in range(16):
            packed[page, i] = counts[i]
        changes = 0
        for i in range(page * PAGE, page * PAGE + _CHANGE_WORDS):
            word = words[np.uint64(i)]
            changes += popcount((word ^ word >> one) & neighbours)
        packed[page, 16] = changes


@kernel
def _add_up(lanes: np.ndarray, trials: np.ndarray, sums: np.ndarray) -> None:
    """Running totals of ones minus zeros, from the 16-bit counts of each page."""
    for page in range(len(lanes)):
        before, counts, ones = sums[page], sums[page + 1], np.int64(0)
        for bit in range(8):
            total = np.int64(0)
            for byte in range(4):
                lane = 8 * bit + 4 * (byte & 1) + (byte >> 1)
                first, second = np.int64(lanes[page, lane]), np.int64(lanes[page, lane + 2])
                counts[8 * byte + bit], counts[32 + 8 * byte + bit] = first, second
                counts[_OF_32 + 8 * byte + bit] = first + second
                total += first + second
            counts[_OF_8 + bit] = total
            ones += total
        counts[_ALL], counts[_CHANGES] = ones, lanes[page, 64]
        for column in range(counts.size):
            counts[column] = before[column] + 2 * counts[column] - trials[column]


@kernel
def _find_widest(sums: np.ndarray, size: int, step: int, widest: np.ndarray) -> None:
    for page in range(0, len(sums) - size, step):
        before, after = sums[page], sums[page + size]
        for column in range(widest.size):
            excess = np.int32(after[column] - before[column])
            widest[column] = max(widest[column], excess, np.int32(-excess))


def _largest_squares(sums: np.ndarray, trials: np.ndarray) -> np.ndarray:
    """Each column's largest z^2, over windows of 1, 2, 4... pages that overlap by half."""
    squares, size = np.zeros(_COLUMNS), 1
    while size < len(sums):
        widest = np.zeros(_COLUMNS, np.int32)
        _find_widest(sums, size, max(size // 2, 1), widest)
        squares = np.maximum(squares, widest.astype(float) ** 2 / (size * np.maximum(trials, 1)))
        size *= 2
    return squares


class BitCounts:
    def __init__(self, resolution: Resolution) -> None:
        self.resolution = resolution
        bits = self.resolution.word_bits
        used = np.arange(64) % (32 if bits <= 32 else 64) < bits
        groups = [used.reshape(-1, width).sum(0) for width in (64, 32, 8, 1)]
        changes = np.sum(used[1:] & used[:-1]) * _CHANGE_WORDS / PAGE
        self.page = resolution.values_per_word * PAGE * (2 if bits <= 32 else 1)  # In values.
        # Each trial adds 1 or -1, so this is also their number.
        self.variances = (PAGE * np.concatenate([*groups, [changes]])).astype(np.int32)

    def scan(self, block: Block) -> tuple[np.ndarray, np.ndarray]:
        """Running totals of mean 0 by page and column, and each column's bits of evidence."""
        words, mask = paired_words(block)
        sums = np.empty((words.size // PAGE + 1, _COLUMNS), np.int32)
        sums[0] = 0
        packed = np.empty((len(sums) - 1, 17), np.uint64)
        _count_pages(words, mask, packed)
        _add_up(packed.view(np.uint16), self.variances, sums)
        return sums, _largest_squares(sums, self.variances) / math.log(4) - 1

    def what(self, column: int, pages: int, total: int) -> str:
        """In words, what it means that so many pages add up to this total."""
        trials = pages * int(self.variances[column])
        share = percent((trials + total) // 2, trials)
        if column == _ALL:
            return f"{share} of the bits are ones"
        if column == _CHANGES:
            return f"{share} of the bits differ from their neighbour"
        width, first = (8, _OF_8) if column >= _OF_8 else (32, _OF_32)
        width, first = (64, _OF_64) if column < _OF_32 else (width, first)
        bits = self.resolution.word_bits
        unit = "byte" if width == 8 else f"{bits if width // 2 < bits < width else width}-bit word"
        return f"bit {column - first} of each {unit} is set {share} of the time"
