"""Every choice of k among n items, with equal probability and in any order."""

import math
import zlib
from collections.abc import Hashable, Iterable

import numpy as np

from rngbattery.plugin import SourceInfo, View, integer_parameter
from rngbattery_builtin.laws.discrete import MOST_OUTCOMES, Selection, Tally, dependence_view
from rngbattery_builtin.laws.labels import Range, items_of

MOST_COUNTED_ITEMS = 2**16  # Beyond this, items are counted in groups.
_GROUPS = 256


class Subsets(Selection):
    name = "subsets"
    description = "k of n items, in any order"
    example = "subsets:n=49,k=6,start=1"
    noun = "subset"
    ordered = False

    def __init__(self, n: int | Iterable[Hashable], k: int, start: int = 0) -> None:
        self.items = items_of(n, start, 2**62)
        self.n, self.cells = self.items.count, self.items.cells
        self.k = integer_parameter("k", k, 1, min(self.n, 2**24))
        self.shape = (self.k,)

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        if self.n <= 8 * self.k:
            rows = rng.permuted(np.tile(np.arange(self.n), (size, 1)), axis=1)[:, : self.k]
            return self.items.take(rows)
        rows = np.sort(rng.integers(self.n, size=(size, self.k)))
        # Drawing each doubled item again treats all items alike, so the result is uniform.
        while (doubled := rows[:, 1:] == rows[:, :-1]).any():
            rows[:, 1:][doubled] = rng.integers(self.n, size=np.count_nonzero(doubled))
            rows.sort()
        return self.items.take(rows)

    def tallies(self) -> list[Tally]:
        if self._log_count() > math.log(MOST_OUTCOMES) or self.k > _GROUPS:
            return []
        # The combinatorial number system: item c in place i adds C(c, i + 1) to the rank.
        spans = [range(place, self.n - self.k + place + 1) for place in range(self.k)]
        worth = np.array([[math.comb(c, span.start + 1) for c in span] for span in spans])
        places = np.arange(self.k)

        def spell(rank: int) -> str:
            row = []
            for place in places[::-1]:
                step = int(np.searchsorted(worth[place], rank, "right")) - 1
                rank -= worth[place, step]
                row.append(place + step)
            return f"the subset {self.items.spell_row(row[::-1])}"

        def ranks(rows: np.ndarray) -> np.ndarray:
            return worth[places, rows - places].sum(axis=1)

        count = math.comb(self.n, self.k)
        return [Tally("", np.full(count, 1 / count), ranks, spell, "subset", "draw")]

    def views(self, source: SourceInfo) -> list[View]:
        levels = np.arange(_GROUPS) / _GROUPS
        starts = np.unique((-np.expm1(np.log1p(-levels) / self.k) * self.n).astype(np.int64))
        chances = -np.diff(np.append(self.chance_of_missing(starts), 0))

        def group(rows: np.ndarray) -> np.ndarray:
            return np.searchsorted(starts, rows[:, 0], "right") - 1

        views = dependence_view("smallest item", "the smallest item", chances, group)
        if self.n > MOST_COUNTED_ITEMS:
            start = self.items.start if isinstance(self.items, Range) else 0
            law = f"randint:low={start},high={start + self.n}"
            subject = "one item of each subset"
            views.append(
                View("one item", law, lambda rows: start + _any_one(rows), subject, dtype=np.int64)
            )
        return views

    def chance_of_missing(self, counts: np.ndarray) -> np.ndarray:
        """For each count, the probability that a subset holds none of so many given items."""
        left = (self.n - np.arange(self.k)).astype(np.float64)
        with np.errstate(divide="ignore"):
            return np.exp([np.log1p(-np.minimum(count / left, 1)).sum() for count in counts])

    def _log_count(self) -> float:
        steps = np.arange(self.k)
        return float(np.log((self.n - steps) / (self.k - steps)).sum())

    def largest_chance(self, source: SourceInfo) -> float:
        return math.exp(-self._log_count())

    def __str__(self) -> str:
        return self._spec(f"n={self.n}", f"k={self.k}")


def _any_one(rows: np.ndarray) -> np.ndarray:
    """An item of each row, picked by noise that is keyed by the rows, so that results repeat."""
    rng = np.random.default_rng(zlib.crc32(rows.tobytes()))
    return rows[np.arange(len(rows)), rng.integers(rows.shape[1], size=len(rows))].astype(np.int64)
