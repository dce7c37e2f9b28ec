"""What the laws on finitely many objects share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from rngbattery.plugin import Law, Screened, SourceInfo, View
from rngbattery_builtin.laws.labels import Labels, Range

MOST_OUTCOMES = 2**18  # Of a tally that is made from parts of a draw.
_VIEWED_GROUPS = 1024


@dataclass(frozen=True)
class Tally:
    """Independent outcomes with known probabilities, one or more from each draw."""

    label: str
    chances: np.ndarray
    indices: Callable[[np.ndarray], np.ndarray]  # From rows to outcomes.
    spell: Callable[[int], str]
    outcome: str  # What one is called, such as "character".
    trial: str  # What each one is the outcome of, such as "draw".


class DiscreteLaw(Law):
    equally_likely = True  # Every possible draw has the probability `largest_chance`.

    def tallies(self) -> Sequence[Tally]:
        return ()


def dependence_view(
    name: str,
    subject: str,
    chances: np.ndarray,
    indices: Callable[[np.ndarray], np.ndarray],
    per_draw: int = 1,
    skip: Sequence[str] = (),
) -> list[View]:
    """Outcomes as ranks, for the tests of samples that look for dependence between draws."""
    from scipy import stats

    levels = np.cumsum(chances) - chances / 2
    many = chances.size > _VIEWED_GROUPS
    groups = (levels * _VIEWED_GROUPS).astype(np.int64) if many else np.arange(chances.size)
    shares = np.bincount(groups, chances)
    if np.count_nonzero(shares) < 2:
        return []
    law = stats.rv_discrete(values=(np.arange(shares.size), shares / shares.sum()))()

    def ranks(rows: np.ndarray) -> np.ndarray:
        return groups[indices(rows)]

    unnamed = [*skip, "values"]  # Those tests would name ranks, and not the outcomes.
    return [View(name, law, ranks, subject, per_draw, np.int64, ["dependence"], unnamed)]


class Selection(DiscreteLaw):
    """Each draw is a row of distinct items. Its screened form holds their indices."""

    items: Labels
    ordered = True

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        rows = self.items.indices(draws, source).astype(index_type(self.items.count))
        rising = np.sort(rows, axis=1)
        unknown = rising[:, 0] < 0
        doubled = (rising[:, 1:] == rising[:, :-1]).any(axis=1) & ~unknown
        faults = {self._unknown(draws): unknown, "hold an item twice": doubled}
        return Screened(rows if self.ordered else rising, faults)

    def _unknown(self, draws: np.ndarray) -> str:
        if not isinstance(self.items, Range):
            return "hold an item that the law does not have"
        first, span = self.items.start, self.items.count - 1
        reason = f"hold an item that is not one of {first} to {first + span}"
        shifted = draws.size and draws.min() == 1 - first and draws.max() == 1 - first + span
        return (
            f"{reason} (to count from {1 - first}, give start={1 - first})" if shifted else reason
        )

    def _spec(self, *parameters: str) -> str:
        start = self.items.start if isinstance(self.items, Range) else 0
        return f"{self.name}:{','.join([*parameters, *([f'start={start}'] if start else [])])}"


def index_type(count: int) -> np.dtype:
    """The narrowest type for so many indices and their differences, which is the quickest."""
    return np.promote_types(np.min_scalar_type(-count - 2), np.int16)


def places_that_fit(n: int, most: int) -> int:
    """How many places of a row of distinct items can be tallied together."""
    places = 1
    while places < most and math.perm(n, places + 1) <= MOST_OUTCOMES:
        places += 1
    return places


def rank_rows(rows: np.ndarray, n: int) -> np.ndarray:
    """The place of each row of distinct items among all such rows, in dictionary order."""
    ranks = np.zeros(len(rows), np.int64)
    columns = np.ascontiguousarray(rows.T)
    for place, column in enumerate(columns):
        ranks = ranks * (n - place) + column - (columns[:place] < column).sum(axis=0)
    return ranks


def row_of_rank(rank: int, n: int, places: int) -> list[int]:
    left = list(range(n))
    return [
        left.pop(rank // math.perm(n - place - 1, places - place - 1) % (n - place))
        for place in range(places)
    ]
