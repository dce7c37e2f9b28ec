"""Counting the ones at each bit position, a page of words at a time."""

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from rngbattery.plugin import kernel
from rngbattery_builtin.tests.simd import WORD, Load, at_index, full_adder, in_python, reduced

PAGE = 512  # In 64-bit words.
SUMMED_PAGES = 64  # Their counts fit 16 bits together.

# Where a page's count of each position is: by bit of the byte, even and odd bytes, then byte.
_LANE_OF = np.array([8 * (bit % 8) + 4 * (bit // 8 % 2) + bit // 16 for bit in range(64)])
_SIMD = ir.VectorType(WORD, 4)
_DIGITS = 4  # Of the running counts, each in a register. What they carry out is counted in bytes.
_LOW_BITS, _LOW_BYTES = 0x0101010101010101, 0x00FF00FF00FF00FF


def _count_page(builder: ir.IRBuilder, load: Load) -> ir.Value:
    def picked(words: ir.Value, shift: int, mask: int) -> ir.Value:
        return builder.and_(builder.lshr(words, _SIMD([shift] * 4)), _SIMD([mask] * 4))

    def carried_into(digit: int, offset: ir.Value) -> ir.Value:
        """What is left when 2^digit registers have been added to the lower digits."""
        if digit == 0:
            return load(_SIMD, offset)
        a = carried_into(digit - 1, offset)
        b = carried_into(digit - 1, builder.add(offset, WORD(16 << digit)))
        held, carry = full_adder(builder, a, b, builder.load(digits[digit - 1]))
        builder.store(held, digits[digit - 1])
        return carry

    digits = [cgutils.alloca_once_value(builder, _SIMD(None)) for _ in range(_DIGITS)]
    totals = [cgutils.alloca_once_value(builder, _SIMD(None)) for _ in range(8)]
    with cgutils.for_range_slice(builder, WORD(0), WORD(8 * PAGE), WORD(32 << _DIGITS)) as loop:
        carried = carried_into(_DIGITS, loop[0])
        for bit, total in enumerate(totals):
            builder.store(builder.add(builder.load(total), picked(carried, bit, _LOW_BITS)), total)
    counts = []
    for bit, total in enumerate(map(builder.load, totals)):
        for digit in map(builder.load, reversed(digits)):
            total = builder.add(builder.add(total, total), picked(digit, bit, _LOW_BITS))
        counts += [reduced(builder, "add", picked(total, shift, _LOW_BYTES)) for shift in (0, 8)]
    return cgutils.pack_array(builder, counts)


def _count_page_in_python(words: np.ndarray, at: int) -> np.ndarray:
    bits = np.unpackbits(words[at : at + PAGE].view(np.uint8), bitorder="little")
    return bits.reshape(-1, 64).sum(0, np.uint16)[_LANE_OF.argsort()].view(np.uint64)


# From uint64 words and an index to sixteen uint64, which hold a page's counts in 16-bit lanes.
page_counts = in_python(_count_page_in_python)(at_index(_count_page, results=16))


@kernel
def _add_pages(rows: np.ndarray, sums: np.ndarray) -> None:
    for row in range(len(rows)):
        for page in range(rows.shape[1] // PAGE):
            counts = page_counts(rows[row], page * PAGE)
            for i in range(16):
                sums[row, page // SUMMED_PAGES, i] += counts[i]


def count_positions(rows: np.ndarray) -> np.ndarray:
    """For each row of words, read as uint64: how many have each bit set."""
    data = rows.view(np.uint8)
    if missing := -data.shape[1] % (8 * PAGE):
        data = np.hstack([data, np.zeros((len(data), missing), np.uint8)])
    data.flags.writeable = False  # Like a block's words, so that the kernel is compiled once.
    sums = empty_sums(*data.shape)
    _add_pages(data.view(np.uint64), sums)
    return unpacked(sums)


def empty_sums(rows: int, length: int) -> np.ndarray:
    """For rows of `length` bytes. Each sum is of SUMMED_PAGES results of `page_counts`."""
    return np.zeros((rows, length // (8 * PAGE * SUMMED_PAGES) + 1, 16), np.uint64)


def unpacked(sums: np.ndarray) -> np.ndarray:
    """The counts by row and position."""
    return sums.view(np.uint16).sum(1, np.int64)[:, _LANE_OF]


def by_position(counts: np.ndarray, bits: int) -> np.ndarray:
    """Counts over uint64, on the last axis, as counts for words of `bits` bits."""
    return (counts if bits > 32 else counts[..., :32] + counts[..., 32:])[..., :bits]
