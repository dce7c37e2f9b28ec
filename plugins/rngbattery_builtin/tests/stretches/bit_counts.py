"""Running counts of ones: by position, in all, and among the changes between adjacent bits."""

import math

import numpy as np

from rngbattery.plugin import Block, Resolution, kernel, popcount
from rngbattery_builtin.tests.stretches.stretch import paired_words
from rngbattery_builtin.tests.words import percent

_PAGE = 512  # In 64-bit words.
_PART = 128  # Few enough that a byte can count each position.
_NIBBLES = np.uint64(0x1111111111111111)
_LOW_NIBBLES = np.uint64(0x0F0F0F0F0F0F0F0F)
# Where each group of counts begins: by position in words of 64, 32 and 8 bits, then the totals.
_OF_64, _OF_32, _OF_8, _ALL, _CHANGES, _COLUMNS = 0, 64, 96, 104, 105, 106


@kernel
def _scan(words: np.ndarray, mask: np.uint64, trials: np.ndarray, sums: np.ndarray) -> np.ndarray:
    """Fill `sums` with running totals of ones minus zeros. Give each column's largest z^2."""
    pages, one, four = len(sums) - 1, np.uint64(1), np.uint64(4)
    lanes, counts = np.empty(8, np.uint64), np.empty(_COLUMNS, np.int32)
    lane_bytes, by_lane = lanes.view(np.uint8), np.empty(64, np.int32)
    neighbours = mask & mask >> one
    for page in range(pages):
        by_lane[:] = 0
        changes = 0
        for part in range(page * _PAGE, (page + 1) * _PAGE, _PART):
            for i in range(_PART // 2):
                word = words[np.uint64(part + i)]
                changes += popcount((word ^ word >> one) & neighbours)
            for shift in range(4):
                low = high = np.uint64(0)
                for i in range(16):
                    nibbles = np.uint64(0)
                    for j in range(0, _PART, 16):
                        nibbles += words[np.uint64(part + i + j)] >> np.uint64(shift) & _NIBBLES
                    low += nibbles & _LOW_NIBBLES
                    high += nibbles >> four & _LOW_NIBBLES
                lanes[shift], lanes[shift + 4] = low, high
            for i in range(64):
                by_lane[i] += lane_bytes[i]
        counts[_ALL], counts[_CHANGES] = 0, changes
        for bit in range(8):
            total = 0
            for byte in range(4):
                first, second = by_lane[8 * bit + byte], by_lane[8 * bit + byte + 4]
                counts[8 * byte + bit], counts[32 + 8 * byte + bit] = first, second
                counts[_OF_32 + 8 * byte + bit] = first + second
                total += first + second
            counts[_OF_8 + bit] = total
            counts[_ALL] += total
        before, after = sums[page], sums[page + 1]
        for column in range(_COLUMNS):
            after[column] = before[column] + 2 * counts[column] - trials[column]

    squares, widest, size = np.zeros(_COLUMNS), np.empty(_COLUMNS, np.int32), 1
    while size <= pages:
        widest[:] = 0
        for page in range(0, pages - size + 1, max(size // 2, 1)):
            before, after = sums[page], sums[page + size]
            for column in range(_COLUMNS):
                excess = np.int32(after[column] - before[column])
                widest[column] = max(widest[column], excess, np.int32(-excess))
        for column in range(_COLUMNS):
            square = float(widest[column]) ** 2 / (size * max(trials[column], 1))
            squares[column] = max(squares[column], square)
        size *= 2
    return squares


class BitCounts:
    def __init__(self, resolution: Resolution) -> None:
        self.resolution = resolution
        bits = self.resolution.word_bits
        used = np.arange(64) % (32 if bits <= 32 else 64) < bits
        groups = [used.reshape(-1, width).sum(0) for width in (64, 32, 8, 1)]
        changes = np.sum(used[1:] & used[:-1]) / 2  # They are counted in half of the words.
        self.page = resolution.values_per_word * _PAGE * (2 if bits <= 32 else 1)  # In values.
        # Each trial adds 1 or -1, so this is also their number.
        self.variances = (_PAGE * np.concatenate([*groups, [changes]])).astype(np.int32)

    def scan(self, block: Block) -> tuple[np.ndarray, np.ndarray]:
        """Running totals of mean 0 by page and column, and each column's bits of evidence."""
        words, mask = paired_words(block)
        sums = np.empty((words.size // _PAGE + 1, _COLUMNS), np.int32)
        sums[0] = 0
        return sums, _scan(words, mask, self.variances, sums) / math.log(4) - 1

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
