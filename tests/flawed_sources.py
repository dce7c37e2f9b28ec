"""Small flawed streams, each made to show one kind of flaw."""

import numpy as np


def sound(count, seed=1, dtype=np.uint32):
    rng = np.random.Generator(np.random.PCG64DXSM(seed))
    return rng.integers(np.iinfo(dtype).max, size=count, dtype=dtype, endpoint=True)


def chance(count, probability, seed=2):
    return np.random.default_rng(seed).random(count) < probability


def truncated_lcg(count, state_bits, output_bits, seed=3):
    rng = np.random.default_rng(seed)
    a, x = (int.from_bytes(rng.bytes(state_bits // 8), "little") for _ in range(2))
    outputs = []
    for _ in range(count):
        x = ((a | 5) * x + 12345) % 2**state_bits
        outputs.append(x >> (state_bits - output_bits))
    return np.array(outputs, f"u{output_bits // 8}")


def lagged(count, short, long, combine, dtype=np.uint64):
    """x[n] = combine(x[n-short], x[n-long])."""
    x = sound(count + long, dtype=dtype)
    for start in range(long, len(x), short):
        stop = min(start + short, len(x))
        x[start:stop] = combine(x[start - short : stop - short], x[start - long : stop - long])
    return x[long:]


def rotated(words, turn):
    return words << turn | words >> (8 * words.itemsize - turn)


def hashed_counter(count, rounds):
    """A bijection of 0, 1, 2 ...: weak with two rounds, and never repeating with any number."""
    x = np.arange(count, dtype=np.uint32)
    for multiplier in (0x2C1B3C6D, 0x297A2D39, 0x7FEB352D, 0x846CA68B, 0x21F0AAAD)[:rounds]:
        x = (x ^ x >> 15) * np.uint32(multiplier)
    return x ^ x >> 16


def sticky(count, probability, mask, lag=1):
    """Now and then the bits under `mask` are copied from an earlier word."""
    x, mask = sound(count), np.uint32(mask)
    return np.where(chance(count, probability), x & ~mask | np.roll(x, lag) & mask, x)


def squashed(count):
    """The whole word, and its low half too, are a little too small."""
    high, low = (sound(count, seed) / 2**32 for seed in (1, 2))
    return ((high**1.1 * 2**16).astype(np.uint32) << 16) | (low**1.1 * 2**16).astype(np.uint32)


def with_word(count, word, probability):
    return np.where(chance(count, probability), np.uint32(word), sound(count))


def weights_follow(count):
    """Now and then a word is complemented, to be as heavy as the one before."""
    x = sound(count)
    heavy = np.bitwise_count(x) > 16
    return np.where(chance(count, 0.1) & (heavy != np.roll(heavy, 1)), ~x, x)


def with_copy(count, source, target, length):
    """The same `length` bytes at two byte offsets."""
    data = sound(count).view(np.uint8)
    data[target : target + length] = data[source : source + length]
    return data.view(np.uint32)


def add_rotate(count):
    """Three words that are only added and rotated, of which one is shown."""
    (a, b, c), outputs = sound(3).tolist(), []
    for _ in range(count):
        a = (a + ((b + c) % 2**32 * (2**32 + 1) >> 23)) % 2**32
        b = (b + ((c + a) % 2**32 * (2**32 + 1) >> 19)) % 2**32
        c = (c + ((a + b) % 2**32 * (2**32 + 1) >> 14)) % 2**32
        outputs.append(a)
    return np.array(outputs, np.uint32)


def small_state(count, bits):
    """16 scrambled bits at a time of a state of `bits` bits, which never repeats."""
    states = np.random.default_rng(4).permutation(2**bits)[: 2 * count]
    return states.astype(np.uint16).view(np.uint32)


def small_after_small(count, probability, lag):
    """Now and then a word is made small, because one far back was."""
    x = sound(count)
    return np.where(chance(count, probability) & (np.roll(x, lag) < 2**23), x >> 9, x)
