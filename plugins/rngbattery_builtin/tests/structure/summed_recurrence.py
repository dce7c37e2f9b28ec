"""A word that is the sum of three or four earlier ones.

Search: meet in the middle. For one word x[n], look up x[n] minus each pair of the last words
among the sums of such pairs, give or take the carries, and keep a hit that fits the next words too.
Statistic: how many fresh words obey the relation. Null law: binomial, as for `lagged_recurrence`.
Limits: sums only, of words of 24 bits or more, with lags up to 512, and from 5 GiB up to 2,048.
"""

from collections.abc import Iterator

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, SourceInfo
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.lookup import NearWords, Ring
from rngbattery_builtin.tests.structure.search import GIB, Search
from rngbattery_builtin.tests.words import integer_streams

_SCHEDULE = {0: 512, 5 * GIB: 2048}  # The longest lag.
_CARRY = 4
_CHECKS = 4
_FRESH = 64
_MIN_BITS = 24


class SummedRecurrence(Search[int]):
    name = "summed_recurrence"
    description = "a word that is the sum of three or four earlier ones"
    nothing_found = "no recurrence found"
    min_words = 128
    schedule = _SCHEDULE

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.resolution.word_bits < _MIN_BITS:
            raise NotApplicable(f"it needs words of {_MIN_BITS} bits or more")

    def search(self, block: Block, effort: int) -> Iterator[Finding]:
        for stream in integer_streams(block, 2**_MIN_BITS):
            if stream.values.size >= self.min_words:
                yield _search(Ring(stream), effort)


def _remainder(ring: Ring, words: np.ndarray, n: np.ndarray | int, lags: np.ndarray) -> np.ndarray:
    """`words` minus x[n - lag] for each row of `lags`. A lag of 0 stands for no term."""
    for row in lags:
        words = ring.minus(words, ring.at(n - row) * (row > 0))
    return words


def _search(ring: Ring, longest: int) -> Finding:
    n = min(ring.values.size - _FRESH - _CHECKS - 1, longest)
    pairs = np.array(np.triu_indices(n + 1, 1))
    terms = np.append(np.uint64(0), ring.at(slice(n - 1, None, -1)))
    sums = ring.plus(terms[pairs[0]], terms[pairs[1]])
    queries, entries = NearWords(sums, _CARRY).pairs(ring.minus(ring.at(n), sums))
    hits = np.vstack([pairs[:, queries], pairs[:, entries]])

    def holds(at: np.ndarray | int, lags: np.ndarray) -> np.ndarray:
        rest = _remainder(ring, ring.at(at), at, lags)
        return np.minimum(rest, ring.negated(rest)) <= _CARRY

    for step in range(1, _CHECKS + 1):
        hits = hits[:, holds(n + step, hits)]
    if not hits.size:
        return finding(0.0)
    best = hits[:, [hits.max(0).argmin()]]
    obeyed = int(holds(n + _CHECKS + 1 + np.arange(_FRESH), best).sum())
    lags = sorted(int(lag) for lag in best.ravel() if lag)
    equation = "x[n] = " + " + ".join(f"x[n-{lag}]" for lag in lags)
    return finding(
        pvalues.binomial_upper(obeyed, _FRESH, (2 * _CARRY + 1) / ring.modulus),
        f"{equation}, give or take the carries{ring.remark}, in {obeyed} of {_FRESH} fresh words",
        statistic=obeyed,
        details={"relation": equation, "lags": lags},
    )
