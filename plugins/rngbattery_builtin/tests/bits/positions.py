"""Counting the ones at each bit position."""

import numpy as np

from rngbattery.plugin import kernel

_LOW_BITS = np.uint64(0x0101010101010101)
_BYTE_CAPACITY = 224  # A multiple of the SIMD width that a byte-sized counter can hold.
_LANES = 64
HISTORY = 8  # In 64-bit words: more than the longest lag.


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


@kernel
def _add_three(a: np.uint64, b: np.uint64, c: np.uint64) -> tuple[np.uint64, np.uint64]:
    """At each position, the carry and the sum of three bits."""
    odd = a ^ b
    return a & b | odd & c, odd ^ c


@kernel
def _add_sixteen_rows(rows: np.ndarray, digits: np.ndarray) -> None:
    """Add to binary counters, whose digits are the rows of `digits`. The last is the overflow."""
    for i in range(_LANES):
        ones, twos = digits[i], digits[_LANES + i]
        fours, eights = digits[2 * _LANES + i], digits[3 * _LANES + i]
        two_a, ones = _add_three(ones, rows[i], rows[_LANES + i])
        two_b, ones = _add_three(ones, rows[2 * _LANES + i], rows[3 * _LANES + i])
        four_a, twos = _add_three(twos, two_a, two_b)
        two_a, ones = _add_three(ones, rows[4 * _LANES + i], rows[5 * _LANES + i])
        two_b, ones = _add_three(ones, rows[6 * _LANES + i], rows[7 * _LANES + i])
        four_b, twos = _add_three(twos, two_a, two_b)
        eight_a, fours = _add_three(fours, four_a, four_b)
        two_a, ones = _add_three(ones, rows[8 * _LANES + i], rows[9 * _LANES + i])
        two_b, ones = _add_three(ones, rows[10 * _LANES + i], rows[11 * _LANES + i])
        four_a, twos = _add_three(twos, two_a, two_b)
        two_a, ones = _add_three(ones, rows[12 * _LANES + i], rows[13 * _LANES + i])
        two_b, ones = _add_three(ones, rows[14 * _LANES + i], rows[15 * _LANES + i])
        four_b, twos = _add_three(twos, two_a, two_b)
        eight_b, fours = _add_three(fours, four_a, four_b)
        digits[4 * _LANES + i], eights = _add_three(eights, eight_a, eight_b)
        digits[i], digits[_LANES + i] = ones, twos
        digits[2 * _LANES + i], digits[3 * _LANES + i] = fours, eights


@kernel
def _count_lagged(
    words: np.ndarray,
    lags: np.ndarray,
    rows: np.ndarray,
    digits: np.ndarray,
    overflow: np.ndarray,
    counts: np.ndarray,
) -> None:
    for batch in range(overflow.shape[1] // _LANES):
        start = HISTORY + batch * rows.size
        new = words[start : start + rows.size]
        for k in range(lags.size):
            old, older = words[start - lags[k] // 64 :], words[start - lags[k] // 64 - 1 :]
            shift = np.uint64(lags[k] % 64)
            if lags[k] == 0:
                for i in range(new.size):
                    rows[i] = new[i]
            elif shift == np.uint64(0):
                for i in range(new.size):
                    rows[i] = new[i] ^ old[i]
            else:
                for i in range(new.size):
                    rows[i] = new[i] ^ (old[i] << shift | older[i] >> (np.uint64(64) - shift))
            for i in range(new.size, rows.size):
                rows[i] = 0
            _add_sixteen_rows(rows, digits[k])
            carried, sixteens = digits[k, 4 * _LANES :], overflow[k, batch * _LANES :]
            for i in range(_LANES):
                sixteens[i] = carried[i]
    for k in range(lags.size):
        add_positions(overflow[k], counts[k])
        for digit in range(3, -1, -1):
            for position in range(64):
                counts[k, position] *= 2
            add_positions(digits[k, digit * _LANES : (digit + 1) * _LANES], counts[k])


def lagged_differences(words: np.ndarray, lags: np.ndarray) -> np.ndarray:
    """By lag and position: how many bits differ from the bit `lag` bits earlier in the stream.

    The first HISTORY of the uint64 `words` serve only as earlier ones. A lag of 0 counts ones.
    """
    rows = np.empty(16 * _LANES, np.uint64)
    batches = -(-max(words.size - HISTORY, 0) // rows.size)
    digits = np.zeros((lags.size, 5 * _LANES), np.uint64)
    overflow = np.empty((lags.size, batches * _LANES), np.uint64)
    counts = np.zeros((lags.size, 64), np.int64)
    _count_lagged(words, lags, rows, digits, overflow, counts)
    return counts
