"""Which item follows which: overhand shuffles, shuffled blocks, a fixed stride.

Statistics: for each pair of items, how often the second directly follows the first; each shuffle's
successions (item i + 1 after item i, modulo n); and the count of each other step.
Null law: a pair is binomial with chance 1/n. A step that is prime to n comes as often as the fixed
points of n - 1 items, since all factorial moments of both are 1.
Limits: beyond 256 items, the table of pairs follows 256 of them. Other steps are not judged.
"""

import numpy as np

from rngbattery.plugin import Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_objects.counts import Count, fixed_point_chances
from rngbattery_builtin.tests.drawn_objects.shuffles import (
    Decks,
    ShuffleTest,
    Spell,
    Tables,
    tracked,
)
from rngbattery_builtin.tests.drawn_objects.tails import worst_count, worst_poisson
from rngbattery_builtin.tests.drawn_objects.words import deviations, heat_map, share_of, told_apart

_MOST_ITEMS = 256


class Adjacency(ShuffleTest):
    name = "law_adjacency"
    description = "shuffles: which item directly follows which"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        n = self.law.n
        self._items = tracked(n, _MOST_ITEMS)
        self._rows = np.full(n, self._items.size)
        self._rows[self._items] = np.arange(self._items.size)
        self._steps = np.flatnonzero(np.gcd(np.arange(n), n) == 1)
        template = "keep {} items directly after their old neighbour"
        self._kept = Count("successions", fixed_point_chances(n - 1), template)

    def count(self, decks: Decks) -> Tables:
        side, steps = self._items.size, np.diff(decks.items, axis=1)
        pairs, counts = decks.pairs(self._rows, neighbours=True)
        kept = np.count_nonzero((steps == 1) | (steps == 1 - self.law.n), axis=1)
        return {
            "pairs": pairs[:side, :side],
            "kept": self._kept.histogram(kept),
            "steps": counts[self._steps],
        }

    def judge(self, tables: Tables, total: int, spell: Spell) -> list[Outcome]:
        worst = worst_poisson(tables["steps"], total)
        found, due = told_apart(worst.seen / total, 1)
        message = (
            f"{found} items of a shuffle are {self._steps[worst.where]:,} more than the one before "
            f"(modulo {self.law.n:,}) on average, not {due}"
        )
        return [
            self._pairs(tables["pairs"], total, spell),
            self._kept.judge(tables["kept"], "shuffle"),
            Outcome("steps", worst.seen, log10_p=worst.log10_p, message=message),
        ]

    def _pairs(self, table: np.ndarray, total: int, spell: Spell) -> Outcome:
        def name(index: int) -> str:
            return spell(self._items[index])

        distinct, chance = ~np.eye(len(table), dtype=bool), 1 / self.law.n
        worst = worst_count(table[distinct], total, chance)
        first, second = np.argwhere(distinct)[worst.where]
        grid = distinct * deviations(table, total * chance, total * chance * (1 - chance))
        return Outcome(
            "pairs",
            worst.seen,
            log10_p=worst.log10_p,
            message=f"item {name(second)} directly follows item {name(first)} in "
            f"{share_of(worst.seen, worst.expected, total, 'shuffle')}",
            plot=heat_map("Neighbours", grid, ("item", name), ("followed by item", name)),
        )
