"""What the tests of shuffles share.

Each judges the shuffles, and also the shuffle that leads from each one to the next. Those steps are
independent and uniform if the draws are. A faulty shuffle that is applied to one deck again and
again shows only in them.
"""

import dataclasses
import functools
import weakref
from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from rngbattery.plugin import (
    Block,
    LawTest,
    NotApplicable,
    Outcome,
    SourceInfo,
    kernel,
)
from rngbattery_builtin.laws.permutations import Permutations
from rngbattery_builtin.tests.drawn_objects.tails import enough

Tables = dict[str, np.ndarray]
Spell = Callable[[int], str]
_Summary = list[tuple[int, Tables]]

_FROM_THE_LAST = "with items numbered by their places in the shuffle before, "


class Decks:
    """Shuffles of the items 0 to n - 1, in the forms that the tests ask for."""

    def __init__(self, items: np.ndarray) -> None:
        self.items = items.astype(np.int32)

    @functools.cached_property
    def _walked(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        places = np.empty_like(self.items)
        cycles, inversions = np.zeros((2, len(places)), np.int64)
        _walk(self.items, places, cycles, inversions, np.empty(places.shape[1] + 1, np.int32))
        return places, cycles, inversions

    @property
    def places(self) -> np.ndarray:
        return self._walked[0]

    @property
    def cycles(self) -> np.ndarray:
        return self._walked[1]

    @property
    def inversions(self) -> np.ndarray:
        return self._walked[2]

    def pairs(self, groups: np.ndarray, neighbours: bool) -> tuple[np.ndarray, np.ndarray]:
        """Counts of each item with its place, or with the next item if `neighbours`.

        They come as a table by `groups`, and by the second less the first, modulo n.
        """
        side = int(groups.max()) + 1
        table, differences = np.zeros((side, side), np.int64), np.zeros((2, groups.size), np.int64)
        _count_pairs(self.items, groups, int(neighbours), table, differences.ravel())
        return table, differences.sum(axis=0)


@kernel
def _count_pairs(
    items: np.ndarray, groups: np.ndarray, ahead: int, table: np.ndarray, differences: np.ndarray
) -> None:
    n = items.shape[1]
    for row in range(items.shape[0]):
        for place in range(n - ahead):
            first = np.int64(items[row, place])
            second = np.int64(items[row, place + 1]) if ahead else np.int64(place)
            table[groups[first], groups[second]] += 1
            differences[n + second - first] += 1


@kernel
def _walk(
    items: np.ndarray,
    places: np.ndarray,
    cycles: np.ndarray,
    inversions: np.ndarray,
    scratch: np.ndarray,
) -> None:
    n = items.shape[1]
    for row in range(items.shape[0]):
        for i in range(n + 1):
            scratch[i] = 0
        for place in range(n):  # `scratch` is a Fenwick tree of the items so far.
            item = np.int64(items[row, place])
            places[row, item] = place
            larger, node = place, item
            while node > 0:
                larger -= scratch[node]
                node &= node - 1
            inversions[row] += larger
            node = item + 1
            while node <= n:
                scratch[node] += 1
                node += node & -node
        for start in range(n):  # And here it marks the items whose cycle is counted.
            cycles[row] += scratch[start] >= 0
            item = np.int64(start)
            while scratch[item] >= 0:
                scratch[item] = -1
                item = np.int64(items[row, item])


_DECKS: "weakref.WeakKeyDictionary[Block, tuple[Decks, Decks]]" = weakref.WeakKeyDictionary()


class ShuffleTest(LawTest[Permutations]):
    flaw = "uneven"
    laws = (Permutations,)
    endangers = "any use of the order: deals, ballots, batches, random splits"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.law.n == 1:
            raise NotApplicable("one item has only one order")

    @abstractmethod
    def count(self, decks: Decks) -> Tables:
        """Counts that add up over blocks."""

    @abstractmethod
    def judge(self, tables: Tables, total: int, spell: Spell) -> list[Outcome]:
        """The outcomes for `total` shuffles. `spell` names an item."""

    def summarize(self, block: Block) -> _Summary:
        if block not in _DECKS:
            drawn = Decks(self.rows(block))
            steps = Decks(np.take_along_axis(drawn.places[:-1], drawn.items[1:], axis=1))
            _DECKS[block] = drawn, steps
        return [(len(decks.items), self.count(decks)) for decks in _DECKS[block]]

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        summary = enough(summary, self.law, lambda held: held[0][0])
        (total, tables), (step_total, step_tables) = summary
        steps = self.judge(step_tables, step_total, str) if step_total else []
        return [*self.judge(tables, total, self.law.items.spell), *map(_of_steps, steps)]


def _of_steps(outcome: Outcome) -> Outcome:
    plot = outcome.plot
    return dataclasses.replace(
        outcome,
        label=f"{outcome.label}, from one to the next",
        message=_FROM_THE_LAST + outcome.message,
        plot=plot
        and dataclasses.replace(plot, title=f"{plot.title}, from one shuffle to the next"),
        sensitivity="",
        cause=0,
    )


def tracked(n: int, most: int) -> np.ndarray:
    """All of n items if they are few, and else some at each end and some spread between."""
    if n <= most:
        return np.arange(n)
    ends = most // 4
    between = np.linspace(ends, n - ends - 1, most - 2 * ends).astype(np.int64)
    return np.concatenate([np.arange(ends), between, np.arange(n - ends, n)])
