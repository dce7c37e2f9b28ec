"""A word that is the sum of three or four earlier ones.

Search: meet in the middle. For one word x[n], look up x[n] minus each pair of the last 512 words
among the sums of such pairs, give or take the carries, and keep a hit that fits the next words too.
Statistic: how many fresh words obey the relation. Null law: binomial, as for `lagged_recurrence`.
Limits: sums only, of words of 24 bits or more.
"""

from collections.abc import Iterator

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, SourceInfo
from rngbattery_builtin.tests.findings import Finding, FindingTest, finding
from rngbattery_builtin.tests.structure.lookup import NearbyTable, Ring
from rngbattery_builtin.tests.words import integer_streams

_LONGEST_LAG = 512
_CARRY = 4
_CHECKS = 4
_FRESH = 64
_MIN_BITS = 24


class SummedRecurrence(FindingTest):
    name = "summed_recurrence"
    description = "a word that is the sum of three or four earlier ones"
    endangers = "anything that must be unpredictable"
    tags = ("structure",)
    structural = True
    nothing_found = "no recurrence found"
    min_words = 128

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.resolution.word_bits < _MIN_BITS:
            raise NotApplicable(f"it needs words of {_MIN_BITS} bits or more")

    def attempts(self, block: Block) -> Iterator[Finding]:
        for stream in integer_streams(block, 2**_MIN_BITS) if block.start == 0 else ():
            if stream.values.size >= self.min_words:
                yield _search(Ring(stream))


def _remainder(ring: Ring, words: np.ndarray, n: np.ndarray | int, lags: np.ndarray) -> np.ndarray:
    """`words` minus x[n - lag] for each row of `lags`. A lag of 0 stands for no term."""
    for row in lags:
        words = ring.minus(words, ring.at(n - row) * (row > 0))
    return words


def _search(ring: Ring) -> Finding:
    n = min(ring.values.size - _FRESH - _CHECKS - 1, _LONGEST_LAG)
    pairs = np.array(np.triu_indices(n + 1, 1))
    negated_sums = _remainder(ring, np.zeros(1, np.uint64), n, pairs)
    table = NearbyTable(ring.negated(negated_sums), ring.bits, _CARRY)
    queries, entries = table.near(_remainder(ring, ring.at(n), n, pairs))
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
