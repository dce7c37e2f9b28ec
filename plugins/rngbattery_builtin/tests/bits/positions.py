"""Counting the ones at each bit position."""

import numpy as np

from rngbattery.plugin import kernel

_LOW_BITS = np.uint64(0x0101010101010101)
_BYTE_CAPACITY = 224  # A multiple of the SIMD width that a byte-sized counter can hold.


@kernel
def add_positions(words: np.ndarray, counts: np.ndarray) -> None:
    """Add to `counts[b]` the number of uint64 `words` that have bit b set."""
    for start in range(0, words.size, _BYTE_CAPACITY):
        chunk = words[start : start + _BYTE_CAPACITY]
        for shift in range(0, 8, 4):
            # Each sum is eight counters of one byte.
            first = second = third = fourth = np.uint64(0)
            for i in range(chunk.size):
                word = chunk[i] >> np.uint64(shift)
                first += word & _LOW_BITS
                second += (word >> np.uint64(1)) & _LOW_BITS
                third += (word >> np.uint64(2)) & _LOW_BITS
                fourth += (word >> np.uint64(3)) & _LOW_BITS
            for byte in range(0, 64, 8):
                counts[byte + shift] += np.int64(first >> np.uint64(byte)) & 255
                counts[byte + shift + 1] += np.int64(second >> np.uint64(byte)) & 255
                counts[byte + shift + 2] += np.int64(third >> np.uint64(byte)) & 255
                counts[byte + shift + 3] += np.int64(fourth >> np.uint64(byte)) & 255


def as_uint64(words: np.ndarray) -> np.ndarray:
    """The same bytes as read-only uint64, with a zero word after an odd number of uint32."""
    if words.nbytes % 8:
        words = np.append(words, np.uint32(0))
    wide = words.view(np.uint64)
    wide.flags.writeable = False
    return wide


def by_position(counts: np.ndarray, bits: int) -> np.ndarray:
    """Counts over `as_uint64`, on the last axis, as counts for words of `bits` bits."""
    return (counts if bits > 32 else counts[..., :32] + counts[..., 32:])[..., :bits]
