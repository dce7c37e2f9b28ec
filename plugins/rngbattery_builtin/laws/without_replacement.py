"""k picks in turn, each in proportion to the weights of the items that are left."""

import numpy as np

from rngbattery.plugin import Screened, SourceInfo, View, integer_parameter
from rngbattery_builtin.laws.discrete import (
    Selection,
    Tally,
    dependence_view,
    places_that_fit,
    rank_rows,
    row_of_rank,
)
from rngbattery_builtin.laws.labels import Weights, spell_list, weighted

_KEYS_AT_ONCE = 2**22


class WithoutReplacement(Selection):
    name = "without_replacement"
    description = "k weighted picks without replacement, in the order drawn"
    example = "without_replacement:weights=[8,4,2,1,1],k=3"
    equally_likely = False

    def __init__(self, weights: Weights, k: int, start: int = 0) -> None:
        self.items, self.weights = weighted(weights, start=start)
        self.n, self.cells = self.items.count, self.items.cells
        self.k = integer_parameter("k", k, 1, int(np.count_nonzero(self.weights)))
        self.shape = (self.k,)

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        rows, step = np.empty((size, self.k), np.int64), max(_KEYS_AT_ONCE // self.n, 1)
        for part in np.split(rows, range(step, size, step)):
            with np.errstate(divide="ignore"):
                arrivals = rng.standard_exponential((len(part), self.n)) / self.weights
            part[:] = np.argsort(arrivals)[:, : self.k]
        return self.items.take(rows)

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        rows, faults = super().screen(draws, source)
        weightless = ((rows >= 0) & (self.weights[rows] == 0)).any(axis=1)
        return Screened(rows, faults | {"hold an item of weight 0": weightless})

    def tallies(self) -> list[Tally]:
        def first(item: int) -> str:
            return f"the first pick {self.items.spell(item)}"

        longest = places_that_fit(self.n, self.k)
        openings = [
            self._opening(places) for places in sorted({2, longest}) if 1 < places <= longest
        ]
        return [Tally("first pick", self.weights, _first, first, "first pick", "draw"), *openings]

    def _opening(self, places: int) -> Tally:
        outcome = "sequence" if places == self.k else "opening"

        def spell(rank: int) -> str:
            return f"the {outcome} {self.items.spell_row(row_of_rank(rank, self.n, places))}"

        def ranks(rows: np.ndarray) -> np.ndarray:
            return rank_rows(rows[:, :places], self.n)

        return Tally(f"first {places} picks", self._chances(places), ranks, spell, outcome, "draw")

    def _chances(self, places: int) -> np.ndarray:
        """Of each way to fill the first places, in dictionary order."""
        chances, left = self.weights, self.weights[None]
        for count in range(self.n, self.n - places + 1, -1):
            others = np.arange(count - 1) + (np.arange(count - 1) >= np.arange(count)[:, None])
            left = left[:, others].reshape(-1, count - 1)
            chances = (chances[:, None] * (left / left.sum(axis=1, keepdims=True))).ravel()
        return chances

    def views(self, source: SourceInfo) -> list[View]:
        return dependence_view("first pick", "the first pick", self.weights, _first)

    def largest_chance(self, source: SourceInfo) -> float:
        rising = np.sort(self.weights)
        return float(np.prod(rising[-self.k :] / np.cumsum(rising)[-self.k :]))

    def __str__(self) -> str:
        return self._spec(f"weights={spell_list(self.weights)}", f"k={self.k}")


def _first(rows: np.ndarray) -> np.ndarray:
    return rows[:, 0]
