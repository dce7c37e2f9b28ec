"""What the tests of values share: the sample itself, its groups, and words for them."""

import dataclasses
import functools
import itertools
from abc import abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import (
    Block,
    NotEnoughData,
    Outcome,
    Plot,
    Share,
    SourceInfo,
    Test,
)
from rngbattery_builtin.tests.words import about, times

FEWEST, MOST = 20, 2**18  # Values.
PLOTTED = 500

_FEW = 150

HALVES = ["a value from the lower half", "a value from the upper half"]

Finding = tuple[float, str]  # The log10 of a p-value, and what was seen.
_Summary = tuple[int, np.ndarray]  # How many values came, and all of them or the first.


def first_values(source: SourceInfo, count: int) -> Share:
    return Share(count * source.value_bits // 8)


class Groups(NamedTuple):
    """Sets of values, in their order."""

    members: np.ndarray  # Of each value of the sample, its set.
    names: list[str]

    @property
    def counts(self) -> np.ndarray:
        return np.bincount(self.members, minlength=len(self.names))


class Sample:
    def __init__(self, values: np.ndarray, source: SourceInfo) -> None:
        self.values, self.source, self.count = values, source, len(values)
        self.size = source.resolution.size if source.resolution else 0  # Of the range.

    def name(self, value: np.generic) -> str:
        return self.source.name_of(int(value)) if self.size else f"{value.item():.6g}"

    @functools.cached_property
    def distinct(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The values that came, the rank of each among them, and their counts."""
        return np.unique(self.values, return_inverse=True, return_counts=True)

    def by_value(self) -> Groups:
        return Groups(self.distinct[1], [self.name(value) for value in self.distinct[0]])

    def by_rank(self, names: Sequence[str]) -> Groups:
        """As many groups of about equal count, from the lowest values to the highest."""
        _, ranks, counts = self.distinct
        middles = (np.cumsum(counts) - counts / 2) / self.count
        return Groups((middles * len(names)).astype(np.intp)[ranks], list(names))

    def levels(self, most: int) -> tuple[np.ndarray, np.ndarray]:
        """Each value's place among up to `most` like parts of the range, and their chances."""
        edges = part_edges(self.size, most)
        return parts_of(self.values, edges), part_chances(edges)

    @functools.cached_property
    def chance_of_a_match(self) -> float:
        """That two values are equal. It is raised for uneven counts, which are no flaw of order."""
        counts = self.distinct[2]
        return max(1 / self.size, float(counts @ (counts - 1.0)) / self.count / (self.count - 1))

    @property
    def chance_of_a_repeat(self) -> float:
        """The same, but for few values, whose counts the repeats themselves make uneven."""
        return self.chance_of_a_match if self.count > _FEW else 1 / self.size


def part_edges(size: int, most: int) -> list[int]:
    parts = min(size, most)
    return [-(-size * part // parts) for part in range(parts + 1)]


def parts_of(values: np.ndarray, edges: Sequence[int]) -> np.ndarray:
    """The part that each value lies in, of those that `part_edges` gives."""
    parts = len(edges) - 1
    # Rounding cannot make this guess too high, and makes it too low by one at most.
    guesses = (values * (parts / edges[-1] * (1 - 2**-40))).astype(np.intp)
    guesses += values > np.array([edge - 1 for edge in edges[1:]], values.dtype).take(guesses)
    return guesses


def part_chances(edges: Sequence[int]) -> np.ndarray:
    return np.array([(stop - start) / edges[-1] for start, stop in itertools.pairwise(edges)])


class OrderTest(Test[_Summary]):
    """A test of the order of a sample that is short enough to be held whole."""

    flaw = "order"
    tags = ("values", "dependence")
    last_look_only = True

    @abstractmethod
    def judge(self, sample: Sample) -> Outcome | Sequence[Outcome]: ...

    def picture(self, sample: Sample) -> Plot | None:
        """Of the first values, for a run of any length."""
        return None

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self.share = first_values(source, MOST + 64)  # Enough to tell that there are more.

    def summarize(self, block: Block) -> _Summary:
        values = block.values
        if values.dtype.kind not in "iu":
            values = values[values == values]  # NaN has no place in an order.
        return self.merge((0, values[:0]), (len(values), values))

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        count = earlier[0] + later[0]
        kept = MOST if count <= MOST else PLOTTED
        return count, np.concatenate([earlier[1][:kept], later[1][:kept]])[:kept]

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        if summary is None or summary[0] < FEWEST:
            raise NotEnoughData(FEWEST)
        plot = self.picture(Sample(summary[1][:PLOTTED], self.source))
        if summary[0] > MOST:
            return [Outcome(skipped=f"it is for up to {MOST:,} values", plot=plot)]
        found = self.judge(Sample(summary[1], self.source))
        first, *others = [found] if isinstance(found, Outcome) else found
        return [dataclasses.replace(first, plot=plot or first.plot), *others]


def strongest(label: str, found: Sequence[tuple[float, str]], cause: int = 0) -> Outcome:
    """Of several p-values and their findings, the least, times their number."""
    log10_p, message = min(found, key=lambda finding: finding[0])
    return Outcome(
        label, log10_p=pvalues.best_of(log10_p, len(found)), message=message, cause=cause
    )


def usual(seen: int, expected: float) -> str:
    return f"{times(seen)}, where {about(expected)} would be usual"
