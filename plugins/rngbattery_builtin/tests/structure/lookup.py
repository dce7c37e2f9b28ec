"""What the searches for recurrences share: modular arithmetic, and look-ups that allow a carry."""

import numpy as np

from rngbattery.plugin import kernel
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
        return np.array(self.values[index], np.uint64, ndmin=1, copy=None)

    def minus(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        if self.is_binary:
            difference = left - right
            if self.bits < 64:
                difference &= np.uint64(self.modulus - 1)
            return difference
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
        return self.minus(np.zeros(1, np.uint64), words)

    def distance(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return np.minimum(self.minus(left, right), self.minus(right, left))


@kernel
def _hash(word: np.uint64, shift: np.uint64) -> np.uint64:
    return (word >> np.uint64(_BUCKET_BITS)) * np.uint64(_GOLDEN) >> shift


@kernel
def _enter(
    words: np.ndarray, carry: np.uint64, shift: np.uint64, marks: np.ndarray, links: np.ndarray
) -> None:
    chains, six = marks.size, np.uint64(6)
    for i in range(words.size):
        low, high = _hash(words[i] - carry, shift), _hash(words[i] + carry, shift)
        for end in range(1 + (low >> six != high >> six)):
            chain = (high if end else low) >> six
            links[chains + 2 * i + end], links[chain] = links[chain], 2 * i + end + 1
        marks[low >> six] |= np.uint64(1) << (low & np.uint64(63))
        marks[high >> six] |= np.uint64(1) << (high & np.uint64(63))


@kernel
def _look_up(
    words: np.ndarray,
    carry: np.uint64,
    shift: np.uint64,
    marks: np.ndarray,
    links: np.ndarray,
    queries: np.ndarray,
    hits: np.ndarray,
) -> int:
    chains, six, found, steps = marks.size, np.uint64(6), 0, 0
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


class NearWords:
    """A hash table that finds the words within `carry` of a query. That is at most 8.

    Each word is entered twice, in the buckets of both ends of the range that is near it. `links`
    holds the first entry of each chain, then the next of each entry. Most queries are near no
    word, and stop at `marks`, which has a bit for each 64th of a chain.
    """

    def __init__(self, words: np.ndarray, carry: int) -> None:
        bits = max((words.size // 2).bit_length(), 10)
        marks, links = np.zeros(2**bits, np.uint64), np.zeros(2**bits + 2 * words.size, np.int32)
        self._table = words, np.uint64(carry), np.uint64(58 - bits), marks, links
        _enter(*self._table)

    def pairs(self, queries: np.ndarray) -> np.ndarray:
        """The indices of the queries, and of the words that they are near."""
        hits = np.empty((2, _MOST_HITS), np.int64)
        return hits[:, : _look_up(*self._table, queries, hits)]
