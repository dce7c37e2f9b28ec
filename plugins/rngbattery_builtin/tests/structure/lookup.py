"""What the searches for recurrences share: modular arithmetic, and look-ups that allow a carry."""

import numpy as np

from rngbattery.plugin import kernel, trailing_zeros
from rngbattery_builtin.tests.words import Stream

_MOST_HITS = 2**16
_MOST_STEPS = 2**22
_BUCKET_BITS = 4
_GOLDEN = 0x9E3779B97F4A7C15


def centred(number: int, modulus: int) -> int:
    """The residue that is nearest to 0."""
    return (number + modulus // 2) % modulus - modulus // 2


def dot(left: list[int], right: list[int]) -> int:
    return sum(a * b for a, b in zip(left, right, strict=True))


class Ring:
    """Arithmetic on uint64 arrays modulo the range of a stream."""

    def __init__(self, stream: Stream) -> None:
        self.values, self.modulus, self.remark = stream
        self.bits = self.modulus.bit_length() - 1
        self.is_binary = self.modulus == 1 << self.bits

    def at(self, index: np.ndarray | slice | int) -> np.ndarray:
        return np.atleast_1d(self.values[index]).astype(np.uint64)

    def minus(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        if self.is_binary:
            return (left - right) & np.uint64(self.modulus - 1)
        return left - right + (left < right) * np.uint64(self.modulus)

    def plus(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return self.minus(left, self.negated(right))

    def turned(self, words: np.ndarray, turns: np.ndarray) -> np.ndarray:
        """Rotated left, in a binary ring."""
        if not turns.any():
            return words
        turned = words << turns | words >> (np.uint64(self.bits) - turns)
        return turned & np.uint64(self.modulus - 1)

    def negated(self, words: np.ndarray) -> np.ndarray:
        return self.minus(np.zeros_like(words), words)

    def distance(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return np.minimum(self.minus(left, right), self.minus(right, left))


@kernel
def _hash(word: np.uint64, shift: np.uint64) -> np.uint64:
    return (word >> np.uint64(_BUCKET_BITS)) * np.uint64(_GOLDEN) >> shift


@kernel
def _join(
    words: np.ndarray,
    queries: np.ndarray,
    carry: np.uint64,
    marks: np.ndarray,
    links: np.ndarray,
    hits: np.ndarray,
) -> int:
    """Each word is entered twice, in the buckets of both ends of the range that is near it.

    `links` holds the first entry of each chain, then the next of each entry. Most queries are near
    no word, and stop at `marks`, which has a bit for each 64th of a chain.
    """
    chains, found, steps = marks.size, 0, 0
    shift, six = np.uint64(58 - trailing_zeros(np.uint64(chains))), np.uint64(6)
    for i in range(words.size):
        low, high = _hash(words[i] - carry, shift), _hash(words[i] + carry, shift)
        for end in range(1 + (low >> six != high >> six)):
            chain = (high if end else low) >> six
            links[chains + 2 * i + end], links[chain] = links[chain], 2 * i + end + 1
        marks[low >> six] |= np.uint64(1) << (low & np.uint64(63))
        marks[high >> six] |= np.uint64(1) << (high & np.uint64(63))
    for query in range(queries.size):
        hashed = _hash(queries[query], shift)
        if marks[hashed >> six] >> (hashed & np.uint64(63)) & np.uint64(1):
            entry = links[hashed >> six] - 1
            while entry >= 0:
                if words[entry // 2] - queries[query] + carry <= carry + carry:
                    hits[0, found], hits[1, found] = query, entry // 2
                    found += 1
                entry, steps = links[chains + entry] - 1, steps + 1
                if found == hits.shape[1] or steps > _MOST_STEPS:  # A stuck source matches all.
                    return found
    return found


def near_pairs(queries: np.ndarray, words: np.ndarray, carry: int) -> np.ndarray:
    """The indices of queries and words that lie within `carry` of each other. It is at most 8."""
    marks = np.zeros(1 << max((words.size // 2).bit_length(), 10), np.uint64)
    links = np.zeros(marks.size + 2 * words.size, np.int32)
    hits = np.empty((2, _MOST_HITS), np.int64)
    return hits[:, : _join(words, queries, np.uint64(carry), marks, links, hits)]
