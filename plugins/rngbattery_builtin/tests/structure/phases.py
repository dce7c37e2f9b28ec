"""Values as points on a circle, where a rule of sums shows even if most of each value is lost.

A value x of m becomes z = exp(2 pi i k x / m). If the generator obeys a linear rule, the product of
its terms' points leans one way, whether the output was scaled to m or taken modulo m.

Null law: such a product has the mean 0 whatever came before its latest value, and the length 1. So
the sum S of n of them has P(|S| >= t) <= 2 exp(-t^2 / 2n) (Pinelis's bound for martingales).
"""

import math
from collections.abc import Mapping

import numpy as np

from rngbattery.plugin import NotApplicable, SourceInfo
from rngbattery_builtin.tests.structure.search import Effort, Search

Rule = Mapping[int, int]  # The coefficient of each term, by how far back it lies.

_FEWEST = 400  # Values.


class NarrowSearch(Search[Effort]):
    """A search in the values themselves, where words would join or rescale them."""

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.values_are_words:
            raise NotApplicable("it is for ranges that are narrow, or no power of two")

    @property
    def min_values(self) -> int:
        return _FEWEST


def turns(values: np.ndarray, size: int, k: int = 1) -> np.ndarray:
    """k x / m, modulo 1."""
    if k == 1:
        return values / float(size)
    exact = values.astype(np.uint64 if abs(k) * size < 2**64 else object)
    return (exact * abs(k) % size / float(size)).astype(np.float64) * np.sign(k)


def resultant(angles: np.ndarray, rule: Rule, most: int) -> tuple[float, int]:
    """The length of the sum of up to `most` products, and their number. Angles are in turns."""
    reach = max(rule)
    count = min(angles.size - reach, most)
    total = sum(factor * angles[reach - lag :][:count] for lag, factor in rule.items() if factor)
    return float(abs(np.exp(2j * np.pi * total).sum())), count


def log10_tail(length: float, count: int) -> float:
    return min(math.log10(2) - length**2 / (2 * count) / math.log(10), 0.0)
