"""Lagged recurrences.

Search: for one word x[n] and every r, look up x[n] - x[n-r], x[n-r] - x[n], -x[n] - x[n-r] and
x[n] xor x[n-r], give or take a carry, among the last 2^17 words. The hit that fits most of the
next words gives both lags; it need not fit all, as in a generator that hands out its buffer
backwards. A second search, over 1,024 words, lets the terms be rotated. The first blocks are also
searched in second differences.
Statistic: how many fresh words obey the relation. Null law: each does so with a fixed chance
whatever came before, so the count is binomial. Limits: a block must be longer than the lag.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import KIB, MIB, Block
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.lookup import NearWords, Ring
from rngbattery_builtin.tests.structure.search import Search
from rngbattery_builtin.tests.words import (
    WORTH_A_PLOT,
    Stream,
    integer_streams,
    narrow_streams,
    swapped_streams,
)

_LONGEST_LAG = 2**17
_CARRY = 2
_FRESH = range(24, 513)
_CHECKS = range(4, 129)  # Further words on which the hits compete. They belong to the search.
_CHECK_BUDGET = 2**15
# The longest lag of rotated terms, by the byte at which the block starts. Each block is longer than
# the last, and so sees longer lags of plain terms.
_SCHEDULE = {0: 128, 128 * KIB: 1024, 512 * KIB: 128, 2 * MIB: 128}
# Further words to start from, for a relation that holds only at some places in a buffer.
# With these spacings, one of them falls in any half of a buffer of up to 256 words.
_EXTRA_PROBES = tuple(512 + offset for offset in (0, 4, 8, 16, 32, 64, 128, 256))

_FORMS = ("{} + {}", "{} - {}", "-{} - {}", "{} xor {}")


class _Terms(NamedTuple):
    """Words before x[n], each rotated left. Entries of the two arrays go together."""

    lags: np.ndarray
    turns: np.ndarray

    def select(self, index: np.ndarray | list[int]) -> "_Terms":
        return _Terms(self.lags[index], self.turns[index])

    def words(self, ring: Ring, n: np.ndarray | int) -> np.ndarray:
        return ring.turned(ring.at(n - self.lags), self.turns)


class LaggedRecurrence(Search[int]):
    name = "lagged_recurrence"
    description = "a word that is the sum, difference or xor of two earlier ones"
    endangers = "anything that must be unpredictable, and cluster or random-walk simulations"
    nothing_found = "no recurrence found"
    min_words = 64
    schedule = _SCHEDULE
    version = 2

    def search(self, block: Block, effort: int) -> Iterator[Finding]:
        first_block = block.start == 0
        streams = integer_streams(block, 256)
        if self.bytes_at(block.start) <= 128 * KIB:
            streams.append(_without_counter(streams[0]))
        if first_block:
            streams += swapped_streams(block, block.words.size) + narrow_streams(block)
        for stream in streams:
            ring, size = Ring(stream), stream.values.size
            if not self.min_words <= size <= 2 * _LONGEST_LAG:  # Or an earlier block had room.
                continue
            checks = min(max(size // 32, _CHECKS[0]), _CHECKS[-1])
            room = size - min(max(size // 8, _FRESH[0]), _FRESH[-1]) - checks - 1
            # In a narrow range, long lags would give more chance hits than can be checked.
            longest = min(room, 2 ** (ring.bits // 2 + 4), _LONGEST_LAG)
            extra = _EXTRA_PROBES if first_block and ring.bits > 16 else ()
            for n in longest, *(n for n in extra if n < longest):
                plain = _terms(n, 1)
                yield _search(ring, checks, _this_word(plain.turns), plain, plain)
            if ring.is_binary and ring.bits >= 16:
                longest = min(room, 2 ** (ring.bits // 2 - 2), effort)
                turned = _terms(longest, ring.bits)
                unturned = turned._replace(turns=np.zeros_like(turned.turns))
                both = (
                    _search(ring, checks, _this_word(unturned.turns), turned, turned),
                    _search(ring, checks, _this_word(turned.turns), unturned, turned),
                )
                # Each form fits the other in part, so the true one must come first.
                yield from sorted(both, key=lambda found: found["log10_p"])


def _without_counter(stream: Stream) -> Stream:
    """Second differences, which are as uniform as the words. A counter that was added cancels."""
    ring = Ring(stream)
    steps = ring.at(slice(None))
    for _ in range(2):
        steps = ring.minus(steps[1:], steps[:-1])
    return Stream(steps, stream.modulus, f"{stream.remark}, where x is the second difference")


def _terms(longest: int, turns: int) -> _Terms:
    lags = np.arange(1, longest + 1)
    return _Terms(lags.repeat(turns), np.tile(np.arange(turns, dtype=np.uint64), longest))


def _this_word(turns: np.ndarray) -> _Terms:
    return _Terms(np.zeros(turns.size, np.int64), turns)


def _missing_term(ring: Ring, form: str, result: np.ndarray, first: np.ndarray) -> np.ndarray:
    """The second term that makes `result = form(first, second)` true."""
    if "xor" in form:
        return result ^ first
    if form.startswith("-"):
        return ring.minus(ring.negated(result), first)
    return ring.minus(result, first) if "+" in form else ring.minus(first, result)


def _holds(ring: Ring, n: np.ndarray, form: str, relation: list[_Terms]) -> np.ndarray:
    result, first, second = (term.words(ring, n) for term in relation)
    return ring.distance(_missing_term(ring, form, result, first), second) <= _carry(form)


def _carry(form: str) -> int:
    return 0 if "xor" in form else _CARRY


def _search(ring: Ring, checks: int, results: _Terms, firsts: _Terms, seconds: _Terms) -> Finding:
    """`results` and `firsts` go together, and each pair may match any of `seconds`."""
    n = int(seconds.lags[-1])
    result, first = results.words(ring, n), firsts.words(ring, n)
    second = first if seconds is firsts else seconds.words(ring, n)
    best: tuple[float, str, list[_Terms]] = 0, "", []
    near = NearWords(second, _CARRY)
    for form in _FORMS:
        queries, entries = near.pairs(_missing_term(ring, form, result, first))
        if not queries.size:
            continue
        hits = [results.select(queries), firsts.select(queries), seconds.select(entries)]
        count = min(max(_CHECK_BUDGET // queries.size, _CHECKS[0]), checks)
        fits = _holds(ring, np.arange(n + 1, n + 1 + count)[:, None], form, hits).mean(0)
        winner = int(np.lexsort([np.maximum(hits[1].lags, hits[2].lags), -fits])[0])
        if fits[winner] > best[0]:
            best = fits[winner], form, [terms.select([winner]) for terms in hits]
    return _confirm(ring, n + 1 + checks, *best[1:]) if best[0] else finding(0.0)


def _confirm(ring: Ring, start: int, form: str, relation: list[_Terms]) -> Finding:
    fresh = np.arange(start, min(start + _FRESH[-1], ring.values.size))
    obeying = _holds(ring, fresh, form, relation)
    obeyed = int(obeying.sum())
    log10_p = pvalues.binomial_upper(obeyed, fresh.size, (2 * _carry(form) + 1) / ring.modulus)
    if log10_p >= WORTH_A_PLOT:
        return finding(log10_p)
    lags, turns = [int(t.lags[0]) for t in relation], [int(t.turns[0]) for t in relation]
    names = [f"x[n-{lag}]" if lag else "x[n]" for lag in lags]
    names = [f"rotl({name}, {k})" if k else name for name, k in zip(names, turns, strict=True)]
    if form != "{} - {}" and lags[1] > lags[2]:
        names[1:] = names[2], names[1]
    equation = f"{names[0]} = {form.format(*names[1:])}"
    result, first, second = (term.words(ring, fresh) for term in relation)
    wanted = _missing_term(ring, form, result, first)
    carry = "" if (wanted == second)[obeying].all() else ", give or take a carry"
    x, y = ((words / float(ring.modulus)).round(4) for words in (wanted, second))
    return finding(
        log10_p,
        f"{equation}{carry}{ring.remark}, in {obeyed} of {fresh.size} fresh words",
        statistic=obeyed,
        details={"relation": equation, "lags": sorted(lags[1:])},
        scatter=("Two words foretell the third", "as the relation says", "as found", x, y),
    )
