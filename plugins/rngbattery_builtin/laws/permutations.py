"""Every order of n items, with equal probability."""

import math
from collections.abc import Hashable, Iterable

import numpy as np

from rngbattery.plugin import SourceInfo, View
from rngbattery_builtin.laws.discrete import (
    MOST_OUTCOMES,
    Selection,
    Tally,
    dependence_view,
    places_that_fit,
    rank_rows,
    row_of_rank,
)
from rngbattery_builtin.laws.labels import items_of

_MOST_ITEMS = 2**24
_FEWEST_FOR_REPEATS = 12


class Permutations(Selection):
    name = "permutations"
    description = "shuffles of n items"
    example = "permutations:n=12"
    noun = "shuffle"

    def __init__(self, n: int | Iterable[Hashable], start: int = 0) -> None:
        self.items = items_of(n, start, _MOST_ITEMS)
        self.n, self.cells = self.items.count, self.items.cells
        self.shape = (self.n,)

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        return self.items.take(rng.permuted(np.tile(np.arange(self.n), (size, 1)), axis=1))

    def tallies(self) -> list[Tally]:
        places = places_that_fit(self.n, self.n)
        if places == self.n:
            return [self._tally("", "order", slice(None), places)]
        if self.n > MOST_OUTCOMES:
            return []
        return [
            self._tally("first places", "opening", slice(places), places),
            self._tally("last places", "ending", slice(None, -places - 1, -1), places),
        ]

    def _tally(self, label: str, outcome: str, part: slice, places: int) -> Tally:
        def spell(rank: int) -> str:
            row = row_of_rank(rank, self.n, places)[:: part.step]
            return f"the {outcome} {self.items.spell_row(row)}"

        count = math.perm(self.n, places)
        chances = np.full(count, 1 / count)
        return Tally(
            label, chances, lambda rows: rank_rows(rows[:, part], self.n), spell, outcome, self.noun
        )

    def views(self, source: SourceInfo) -> list[View]:
        chances = np.full(self.n, 1 / self.n)
        # Where equal shuffles are rare, their own repeats show a cycle, and more cheaply.
        skip = ["dist_cycles"] * (self.n >= _FEWEST_FOR_REPEATS)
        ends = {"first item": lambda rows: rows[:, 0], "last item": lambda rows: rows[:, -1]}
        return [
            view
            for name, item in ends.items()
            for view in dependence_view(name, f"the {name}", chances, item, skip=skip)
        ]

    def largest_chance(self, source: SourceInfo) -> float:
        return math.exp(-math.lgamma(self.n + 1))

    def __str__(self) -> str:
        return self._spec(f"n={self.n}")
