"""Two samples counted on the same cells."""

import dataclasses
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.drawn_objects.tails import (
    Worst,
    plainest,
    summed,
    table_fit,
    windows,
    worst_overlap,
)

_PER_CELL = 25


class Cells(NamedTuple):
    """In each cell, the draws under test, and those together with the reference's."""

    own: np.ndarray
    pooled: np.ndarray

    @property
    def sizes(self) -> tuple[int, int]:
        """Of the sample under test and of the reference."""
        return int(self.own.sum()), int(self.pooled.sum() - self.own.sum())

    def worst_cell(self) -> Worst:
        return worst_overlap(self.own, 1, sum(self.sizes), self.pooled, self.sizes[0])

    def worst_window(self) -> tuple[float, int, int]:
        """The log10 p-value of the least likely window, and the one to quote."""
        found, (size, other) = [], self.sizes
        for starts, stops in windows(self.own.size):
            own, pooled = (summed(counts, starts, stops) for counts in self)
            worst = worst_overlap(own, 1, size + other, pooled, size)
            found.append((worst.log10_p, int(starts[worst.where]), int(stops[worst.where])))
        _, start, stop = found[plainest([log10_p for log10_p, _, _ in found])]
        if start == 0 and stop > 1 and 2 * self.pooled[:stop].sum() > size + other:
            start, stop = stop, self.own.size
        return pvalues.best_of(min(found)[0], len(found)), start, stop

    def joined(self, groups: int) -> "Cells":
        """About so many cells of equal weight, or fewer, so that each holds enough for `fit`."""
        total = sum(self.sizes)
        least = max(_PER_CELL * total / min(self.sizes), total / groups)
        running, starts = np.cumsum(self.pooled), [0]
        while (
            last := np.searchsorted(running, running[starts[-1]] - self.pooled[starts[-1]] + least)
        ) < running.size:
            if total - running[last] < least / 2:
                break
            starts.append(int(last) + 1)
        return Cells(*(np.add.reduceat(counts, starts) for counts in self))

    def fit(self) -> pvalues.Fit | None:
        table = np.stack([self.own, self.pooled - self.own])
        expected = np.outer(self.sizes, self.pooled) / sum(self.sizes)
        if self.own.size < 2 or expected.min() < pvalues.MIN_EXPECTED:
            return None
        return table_fit(table, expected, self.own.size - 1)

    def score_tail(self, scores: np.ndarray) -> tuple[float, float]:
        """For the sum of a score over the draws: log10 p, and by how much it exceeds its mean."""
        centred = scores - self.pooled @ scores / self.pooled.sum()
        excess = float(self.own @ centred)
        z = score_z(excess, float(self.pooled @ centred**2), abs(centred).max(), *self.sizes)
        return pvalues.normal(float(z)), excess


def score_z(
    excess: np.ndarray | float,
    squares: np.ndarray | float,
    largest: np.ndarray | float,
    size: int,
    other: int,
) -> np.ndarray:
    """A sum of centred scores over a random choice, with Bernstein's correction for the largest."""
    variance = size * other / (size + other) / (size + other - 1) * squares
    return excess / np.sqrt(variance + largest * np.abs(excess) / 3 + 1e-12)


def one_sided_groups(cells: Cells) -> tuple[float, int, float, int]:
    """For groups of equal values: how many lie wholly within one sample.

    Returns log10 p, the count, its mean, and the sample: 0 for the draws, 1 for the reference. The
    events are negatively associated, so Chernoff's bound holds as if they were independent.
    """
    total, found = sum(cells.sizes), []
    group_sizes, copies = np.unique(cells.pooled[cells.pooled > 1], return_counts=True)
    for side, (size, counts) in enumerate(
        zip(cells.sizes, (cells.own, cells.pooled - cells.own), strict=True)
    ):
        seen = int(np.count_nonzero((counts == cells.pooled) & (counts > 1)))
        taken = np.arange(group_sizes.max(initial=1))
        chances = np.cumprod(np.maximum(size - taken, 0) / (total - taken))[group_sizes - 1]
        mean = float(copies @ chances) + 1e-300
        tilts = min(math.log(max(seen, 0.01)) - math.log(mean), 300) * np.linspace(0, 2, 21)
        logs = np.log1p(np.expm1(tilts)[:, None] * np.minimum(chances, 1 - 1e-12)) @ copies
        found.append((float((logs - tilts * seen).min()) / math.log(10), seen, mean, side))
    # Too few are no fault where both samples have too few: they share draws, as from one seed.
    shared = found[1][1] < found[1][2] / 2
    found = [each for each in found if each[1] >= each[2] or not (shared or each[3])]
    log10_p, seen, mean, side = min(found, default=(0.0, 0, 0.0, 0))
    return pvalues.best_of(log10_p, 3), seen, mean, side


def worst_of(label: str, outcomes: Iterable[Outcome]) -> Outcome:
    listed = list(outcomes)
    worst = min(listed, key=lambda outcome: outcome.log10_p or 0)
    log10_p = pvalues.best_of(worst.log10_p or 0, len(listed))
    return dataclasses.replace(worst, label=label, log10_p=log10_p)
