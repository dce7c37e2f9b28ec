"""Lagged recurrences.

Search: for one word x[n] and every r, look up x[n] - x[n-r], x[n-r] - x[n], -x[n] - x[n-r] and
x[n] xor x[n-r], give or take a carry, among the last 2^17 words. A hit that also holds for the
next few words gives both lags. A second search, over 1,024 words, lets the terms be rotated.
Statistic: how many fresh words obey the relation. Null law: each does so with a fixed chance
whatever came before, so the count is binomial. Limits: three terms; a block of the stream must
be longer than the lag.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import KIB, MIB, Block
from rngbattery_builtin.tests.findings import Finding, FindingTest, finding
from rngbattery_builtin.tests.words import Stream, integer_streams

_LONGEST_LAG = 2**17
_LONGEST_ROTATED_LAG = 1024
_CARRY = 2
_CHECKS = 8  # Words that a hit must also fit. They belong to the search.
_FRESH = range(24, 257)
_MOST_HITS = 2**16
# The bytes at which a block is searched. Each is longer than the last, and sees longer lags.
_STARTS = (0, 128 * KIB, 512 * KIB, 2 * MIB, 1024 * MIB)

_FORMS = ("{} + {}", "{} - {}", "-{} - {}", "{} xor {}")


class _Terms(NamedTuple):
    """Words before x[n], each rotated left. Entries of the two arrays go together."""

    lags: np.ndarray
    turns: np.ndarray

    def select(self, index: np.ndarray | slice) -> "_Terms":
        return _Terms(self.lags[index], self.turns[index])


class _Ring:
    """Arithmetic on uint64 arrays modulo the range of a stream."""

    def __init__(self, stream: Stream) -> None:
        self.values, self.modulus = stream.values, stream.modulus
        self.bits = stream.modulus.bit_length() - 1
        self.can_rotate = stream.modulus == 1 << self.bits

    def words(self, n: np.ndarray | int, terms: _Terms) -> np.ndarray:
        words = self.values[n - terms.lags].astype(np.uint64)
        if not terms.turns.any():
            return words
        turned = words << terms.turns | words >> (np.uint64(self.bits) - terms.turns)
        return turned & np.uint64(self.modulus - 1)

    def minus(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        if self.can_rotate:
            return (left - right) & np.uint64(self.modulus - 1)
        return left - right + (left < right) * np.uint64(self.modulus)

    def missing_term(self, form: str, result: np.ndarray, first: np.ndarray) -> np.ndarray:
        """The second term that makes `result = form(first, second)` true."""
        if "xor" in form:
            return result ^ first
        if form.startswith("-"):
            return self.minus(self.minus(np.zeros_like(first), result), first)
        return self.minus(result, first) if "+" in form else self.minus(first, result)

    def holds(self, n: np.ndarray | int, form: str, *terms: _Terms) -> np.ndarray:
        result, first, second = (self.words(n, term) for term in terms)
        wanted = self.missing_term(form, result, first)
        if "xor" in form:
            return wanted == second
        return np.minimum(self.minus(wanted, second), self.minus(second, wanted)) <= _CARRY


class LaggedRecurrence(FindingTest):
    name = "lagged_recurrence"
    description = "a word that is the sum, difference or xor of two earlier ones"
    endangers = "anything that must be unpredictable, and cluster or random-walk simulations"
    tags = ("structure",)
    nothing_found = "no recurrence found"
    min_words = 64

    def attempts(self, block: Block) -> Iterator[Finding]:
        if self.bytes_at(block.start) not in _STARTS:
            return
        for stream in integer_streams(block, 256):
            if stream.values.size < self.min_words:
                continue
            ring = _Ring(stream)
            reserved = min(max(stream.values.size // 8, _FRESH[0]), _FRESH[-1])
            # In a narrow range, long lags would give more chance hits than can be checked.
            reach = min(stream.values.size - reserved - _CHECKS - 1, 2 ** (ring.bits // 2 + 4))
            n = min(reach, _LONGEST_LAG)
            plain = _terms(n, 1)
            yield _search(ring, n, _this_word(plain.turns), plain, plain, stream.remark)
            if block.start == 0 and ring.can_rotate and ring.bits >= 16:
                n = min(reach, _LONGEST_ROTATED_LAG, 2 ** (ring.bits // 2 - 2))
                turned = _terms(n, ring.bits)
                unturned = turned._replace(turns=np.zeros_like(turned.turns))
                yield _search(ring, n, _this_word(unturned.turns), turned, turned, stream.remark)
                yield _search(ring, n, _this_word(turned.turns), unturned, turned, stream.remark)


def _terms(longest: int, turns: int) -> _Terms:
    lags = np.arange(1, longest + 1)
    return _Terms(lags.repeat(turns), np.tile(np.arange(turns, dtype=np.uint64), longest))


def _this_word(turns: np.ndarray) -> _Terms:
    return _Terms(np.zeros(turns.size, np.int64), turns)


def _search(
    ring: _Ring, n: int, results: _Terms, firsts: _Terms, seconds: _Terms, remark: str
) -> Finding:
    """`results` and `firsts` go together, and each pair may match any of `seconds`."""
    table = _Table(ring.words(n, seconds), ring.bits)
    result, first = ring.words(n, results), ring.words(n, firsts)
    for form in _FORMS:
        queries, entries = table.near(ring.missing_term(form, result, first))
        terms = [results.select(queries), firsts.select(queries), seconds.select(entries)]
        for step in range(_CHECKS + 1):
            if not terms[0].lags.size:
                break
            fits = ring.holds(n + step, form, *terms)
            terms = [term.select(fits) for term in terms]
        if terms[0].lags.size:
            simplest = int(np.maximum(terms[1].lags, terms[2].lags).argmin())
            relation = [term.select(slice(simplest, simplest + 1)) for term in terms]
            return _confirm(ring, n + _CHECKS + 1, form, relation, remark)
    return finding(0.0)


class _Table:
    """Finds the words that lie within a carry of each of many queries."""

    def __init__(self, words: np.ndarray, bits: int) -> None:
        self._order = words.argsort(kind="quicksort")
        self._sorted = words[self._order]
        # Most queries are far from every word. A map of the occupied ranges drops them unsorted.
        self._shift = np.uint64(max(bits + 1 - 22, 2))
        self._occupied = np.zeros(2 ** min(bits + 1, 22), bool)
        for edge in _bracket(words):
            self._occupied[(edge >> self._shift).view(np.int64)] = True

    def near(self, queries: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        asked = np.flatnonzero(self._occupied[(queries >> self._shift).view(np.int64)])
        low, high = _bracket(queries[asked])
        starts = self._sorted.searchsorted(low)
        counts = self._sorted.searchsorted(high, "right") - starts
        counts[counts.cumsum() - counts > _MOST_HITS] = 0  # A stuck source matches everywhere.
        offsets = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
        return asked.repeat(counts), self._order[starts.repeat(counts) + offsets]


def _bracket(words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    carry = np.uint64(_CARRY)
    return np.maximum(words, carry) - carry, np.minimum(words, ~carry) + carry


def _confirm(ring: _Ring, start: int, form: str, relation: list[_Terms], remark: str) -> Finding:
    fresh = np.arange(start, min(start + _FRESH[-1], ring.values.size))
    obeyed = int(ring.holds(fresh, form, *relation).sum())
    chance = (1 if "xor" in form else 2 * _CARRY + 1) / ring.modulus
    lags, turns = [int(t.lags[0]) for t in relation], [int(t.turns[0]) for t in relation]
    names = [f"x[n-{lag}]" if lag else "x[n]" for lag in lags]
    names = [f"rotl({name}, {k})" if k else name for name, k in zip(names, turns, strict=True)]
    if form != "{} - {}" and lags[1] > lags[2]:
        names[1:] = names[2], names[1]
    equation = f"{names[0]} = {form.format(*names[1:])}"
    result, first, second = (ring.words(fresh, term) for term in relation)
    wanted = ring.missing_term(form, result, first)
    x, y = ((words / float(ring.modulus)).round(4) for words in (wanted, second))
    return finding(
        pvalues.binomial_upper(obeyed, fresh.size, chance),
        f"{equation}{'' if (wanted == second).all() else ', give or take a carry'}{remark}, "
        f"in {obeyed} of {fresh.size} fresh words",
        statistic=obeyed,
        details={"relation": equation, "lags": sorted(lags[1:])},
        scatter=("Two words foretell the third", "as the relation says", "as found", x, y),
    )
