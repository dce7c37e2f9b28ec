"""A word that is made of three or four rotated ones.

Search: meet in the middle. For one word x[n], undo one or two rotated terms in every way, and look
up what is left among the sums, and the xors, of all pairs of terms. Terms come from after x[n] as
well, for a generator that hands out its buffer backwards. The hits compete on further words.
Statistic: how many fresh words obey the relation. Null law: the latest word of a relation enters it
once, so each obeys with a fixed chance whatever came before, and the count is binomial.
Limits: sums and xors. In 32-bit words, three terms reach lag 64 and four reach lag 20; in 64-bit
words, half as far. From 6 GiB the lags double. Without any sum, `linear_complexity` sees it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.lookup import NearWords, Ring
from rngbattery_builtin.tests.structure.search import GIB, Search
from rngbattery_builtin.tests.words import Stream

_CARRY = 2
_CHECKS = 128
_FRESH = 512
_PAIRS_AT_ONCE = 2**17


class _Form(NamedTuple):
    """(first `inner` second) `outer` (the sum of one or two more terms)."""

    inner: str
    outer: str
    terms: int


_FORMS = (_Form("+", "+", 3), _Form("+", "xor", 3), _Form("xor", "+", 3), _Form("+", "+", 4))
_BITS_BEFORE = {3: 2048, 4: 640}  # How far back the terms reach. A quarter as many come after.
_SCHEDULE = {72 * MIB: 1, 76 * MIB: 1, 6 * GIB: 2, 7 * GIB: 2}  # Times those bits.


class RotatedRecurrence(Search[int]):
    name = "rotated_recurrence"
    description = "a word that is the sum or xor of three or four rotated ones"
    nothing_found = "no recurrence found"
    needs_binary = True
    min_words = 4096
    schedule = _SCHEDULE

    def search(self, block: Block, effort: int) -> Iterator[Finding]:
        ring = Ring(Stream(block.words, 2**block.bits, self.remark()))
        for form in _FORMS:
            yield _search(ring, form, effort * _BITS_BEFORE[form.terms] // max(ring.bits, 32))


def _combined(ring: Ring, operation: str, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return left ^ right if operation == "xor" else ring.plus(left, right)


def _undone(ring: Ring, operation: str, result: np.ndarray, term: np.ndarray) -> np.ndarray:
    return result ^ term if operation == "xor" else ring.minus(result, term)


def _hits(ring: Ring, form: _Form, result: np.ndarray, terms: np.ndarray) -> np.ndarray:
    """The indices into `terms`, a row for each of the form's terms."""
    count = terms.size
    last = np.array(np.triu_indices(count, 1) if form.terms == 4 else [np.arange(count)])
    wanted = _undone(ring, form.outer, result, terms[last].sum(0))
    step, hits = max(_PAIRS_AT_ONCE, wanted.size * 2) // count, []
    near = NearWords(wanted, _CARRY)
    for start in range(0, count, step):
        pairs = _combined(ring, form.inner, terms[start : start + step, None], terms[start:])
        queries, entries = near.pairs(pairs.ravel())
        hits.append(
            np.vstack([start + np.array(np.divmod(queries, count - start)), last[:, entries]])
        )
    return np.hstack(hits)


def _search(ring: Ring, form: _Form, longest: int) -> Finding:
    around = np.delete(np.arange(-longest, longest // 4 + 1), longest)
    offsets, turns = (a.ravel() for a in np.meshgrid(around, np.arange(ring.bits, dtype=np.uint64)))

    def holds(n: np.ndarray, hits: np.ndarray) -> np.ndarray:
        first, second, *last = (ring.turned(ring.at(n + offsets[i]), turns[i]) for i in hits)
        wanted = _undone(ring, form.outer, ring.at(n), np.sum(last, 0))
        return ring.distance(_combined(ring, form.inner, first, second), wanted) <= _CARRY

    hits = _hits(ring, form, ring.at(longest), ring.turned(ring.at(longest + offsets), turns))
    words = np.sort(offsets[hits], 0)
    hits = hits[:, (words[-1] < 0) | (words[-1] > words[-2])][:, : 2**12]
    if not hits.size:
        return finding(0.0)
    best = hits[:, holds(longest + 1 + np.arange(_CHECKS)[:, None], hits).sum(0).argmax()]
    obeyed = int(holds(4 * longest + _CHECKS + np.arange(_FRESH), best).sum())
    names = [
        f"rotl(x[n{offsets[i]:+}], {turns[i]})" if turns[i] else f"x[n{offsets[i]:+}]" for i in best
    ]
    pair = f"{names[0]} {form.inner} {names[1]}"
    pair = pair if form.inner == form.outer else f"({pair})"
    equation = f"x[n] = {pair} {form.outer} {' + '.join(names[2:])}"
    return finding(
        pvalues.binomial_upper(obeyed, _FRESH, (2 * _CARRY + 1) / ring.modulus),
        f"{equation}{ring.remark}, in {obeyed} of {_FRESH} fresh words",
        statistic=obeyed,
        details={"relation": equation, "lags": sorted((-offsets[best]).tolist())},
    )
