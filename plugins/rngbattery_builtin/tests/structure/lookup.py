"""What the searches for recurrences share: modular arithmetic, and look-ups that allow a carry."""

import numpy as np

from rngbattery_builtin.tests.words import Stream

_MOST_HITS = 2**16
_MAP_BITS = 22


class Ring:
    """Arithmetic on uint64 arrays modulo the range of a stream."""

    def __init__(self, stream: Stream) -> None:
        self.values, self.modulus, self.remark = stream
        self.bits = self.modulus.bit_length() - 1
        self.is_binary = self.modulus == 1 << self.bits

    def at(self, index: np.ndarray | int) -> np.ndarray:
        return np.atleast_1d(self.values[index]).astype(np.uint64)

    def minus(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        if self.is_binary:
            return (left - right) & np.uint64(self.modulus - 1)
        return left - right + (left < right) * np.uint64(self.modulus)

    def negated(self, words: np.ndarray) -> np.ndarray:
        return self.minus(np.zeros_like(words), words)

    def distance(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return np.minimum(self.minus(left, right), self.minus(right, left))


class NearbyTable:
    """Finds the words that lie within `carry` of each of many queries."""

    def __init__(self, words: np.ndarray, bits: int, carry: int) -> None:
        self._carry = np.uint64(carry)
        self._order = words.argsort()
        self._sorted = words[self._order]
        # Most queries are far from every word. A map of the occupied ranges drops them unsorted.
        self._shift = np.uint64(max(bits + 1 - _MAP_BITS, (2 * carry).bit_length()))
        self._occupied = np.zeros(2 ** min(bits + 1, _MAP_BITS), bool)
        for edge in self._bracket(words):
            self._occupied[(edge >> self._shift).view(np.int64)] = True

    def _bracket(self, words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        carry = self._carry
        return np.maximum(words, carry) - carry, np.minimum(words, ~carry) + carry

    def near(self, queries: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The indices of the queries and of the words, for each hit."""
        asked = np.flatnonzero(self._occupied[(queries >> self._shift).view(np.int64)])
        low, high = self._bracket(queries[asked])
        starts = self._sorted.searchsorted(low)
        counts = self._sorted.searchsorted(high, "right") - starts
        counts[counts.cumsum() - counts > _MOST_HITS] = 0  # A stuck source matches everywhere.
        offsets = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
        return asked.repeat(counts), self._order[starts.repeat(counts) + offsets]
