"""Which items come before which: sorting by a random comparison or by keys that tie, few riffles.

Statistics: for each pair of items, how often one is before the other; and the totals of pairs out
of order, of falls from one place to the next, and of rising sequences.
Null law: a pair is binomial with chance 1/2. Pairs out of order are a sum of independent uniform
integers, whose tails are within the normal bound. Falls, and rising sequences less one, follow
Euler's numbers, a sum of independent 0s and 1s with variance (n + 1) / 12 (Bennett's bound).
Limits: beyond 64 items, the table of pairs follows 64 of them.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_objects.shuffles import (
    Decks,
    ShuffleTest,
    Spell,
    Tables,
    tracked,
)
from rngbattery_builtin.tests.drawn_objects.tails import bennett, worst_count
from rngbattery_builtin.tests.drawn_objects.words import deviations, heat_map, share_of, told_apart

_MOST_ITEMS = 64


class Order(ShuffleTest):
    name = "law_order"
    description = "shuffles: the order of pairs, falls and rising sequences"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._items = tracked(self.law.n, _MOST_ITEMS)

    def count(self, decks: Decks) -> Tables:
        kind = np.min_scalar_type(self.law.n)
        places = np.ascontiguousarray(decks.places[:, self._items].T, kind)
        before = [np.packbits(row < places[i + 1 :], axis=1) for i, row in enumerate(places)]
        falls = [np.count_nonzero(a[:, 1:] < a[:, :-1]) for a in (decks.items, decks.places)]
        return {
            "pairs": np.bitwise_count(np.concatenate(before)).sum(axis=1, dtype=np.int64),
            "totals": np.array([decks.inversions.sum(), *falls], np.float64),
        }

    def judge(self, tables: Tables, total: int, spell: Spell) -> list[Outcome]:
        n = self.law.n
        inversions, falls, breaks = tables["totals"] / total
        due, variance = n * (n - 1) / 4, n * (n - 1) * (2 * n + 5) / 72
        exponent = total * (inversions - due) ** 2 / variance / 2
        of_inversions = pvalues.best_of(-exponent / math.log(10), 2)
        middle, spread = (n - 1) / 2, total * (n + 1) / 12
        of_falls, of_breaks = (bennett(total * (each - middle), spread) for each in (falls, breaks))
        return [
            self._pairs(tables["pairs"], total, spell),
            _mean("inversions", "pairs out of order", inversions, due, of_inversions),
            _mean("falls", "items smaller than the one before", falls, middle, of_falls),
            _mean("rising sequences", "rising sequences", breaks + 1, middle + 1, of_breaks),
        ]

    def _pairs(self, counts: np.ndarray, total: int, spell: Spell) -> Outcome:
        def name(index: int) -> str:
            return spell(self._items[index])

        worst = worst_count(counts, total, 0.5)
        earlier, later = np.triu_indices(self._items.size, 1)
        grid = np.zeros((self._items.size,) * 2)
        grid[earlier, later] = deviations(counts, total / 2, total / 4)
        return Outcome(
            "pairs",
            worst.seen,
            log10_p=worst.log10_p,
            message=f"item {name(earlier[worst.where])} comes before item "
            f"{name(later[worst.where])} in {share_of(worst.seen, total / 2, total, 'shuffle')}",
            plot=heat_map("Order of pairs", grid - grid.T, ("item", name), ("before item", name)),
        )


def _mean(label: str, what: str, mean: float, due: float, log10_p: float) -> Outcome:
    found, expected = told_apart(mean, due)
    message = f"shuffles have {found} {what} on average, not {expected}"
    return Outcome(label, mean, log10_p=log10_p, message=message)
