"""The cycles of a shuffle: Sattolo's single cycle, too few swaps, only even orders.

Statistics: each shuffle's fixed points, its cycles, and its parity.
Null law: all exact. The cycles are a sum of independent 0s and 1s with means 1, 1/2... 1/n, and a
shuffle is even with probability 1/2. Limits: none.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_objects.counts import Count, fixed_point_chances
from rngbattery_builtin.tests.drawn_objects.shuffles import Decks, ShuffleTest, Spell, Tables
from rngbattery_builtin.tests.drawn_objects.words import share_of

_MOST_CYCLES = 127


class Cycles(ShuffleTest):
    name = "law_cycles"
    description = "shuffles: items left in place, cycles and parity"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        n = self.law.n
        self._fixed = Count("fixed points", fixed_point_chances(n), "leave {} items in place")
        self._cycles = Count("cycles", _cycle_chances(n), "have {} cycles")

    def count(self, decks: Decks) -> Tables:
        fixed = np.count_nonzero(decks.items == np.arange(self.law.n), axis=1)
        return {
            "fixed": self._fixed.histogram(fixed),
            "cycles": self._cycles.histogram(decks.cycles),
            "parity": np.bincount(decks.inversions & 1, minlength=2),
        }

    def judge(self, tables: Tables, total: int, spell: Spell) -> list[Outcome]:
        cycles = self._cycles.judge(tables["cycles"], "shuffle")
        if tables["cycles"][1] == total:
            message = "every shuffle is one single cycle, so no item ever stays in its place"
            advice = "Each place must be able to swap with itself (this is Sattolo's algorithm)."
            cycles = Outcome(
                "cycles", 1, None, cycles.log10_p, message, plot=cycles.plot, cause=1, advice=advice
            )
        even = int(tables["parity"][0])
        parity = Outcome(
            "parity",
            even,
            log10_p=pvalues.binomial(even, total, 0.5),
            message=share_of(even, total / 2, total, "shuffle", "are an even number of swaps"),
        )
        return [self._fixed.judge(tables["fixed"], "shuffle"), cycles, parity]


def _cycle_chances(n: int) -> np.ndarray:
    """The product of the generating functions of the terms, many at a time."""
    size = min(n, _MOST_CYCLES) + 1
    chances = np.eye(1, size)[0]
    exact = min(n, 2**12)
    for i in range(1, exact + 1):
        chances = np.convolve(chances, [1 - 1 / i, 1 / i])[:size]
    if n > exact:  # The rest are so rare that their sum is Poisson, to within 2^-12 of each chance.
        mean, counts = math.log((n + 0.5) / (exact + 0.5)), np.arange(1, size)
        chances = np.convolve(chances, np.cumprod([math.exp(-mean), *(mean / counts)]))[:size]
    return chances
