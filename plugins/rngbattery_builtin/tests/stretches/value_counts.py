"""Running counts of each value of a small range. The interface is that of `BitCounts`."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from rngbattery.plugin import Block, Resolution, kernel
from rngbattery_builtin.tests.words import percent

_PAGE = 512


@kernel
def _scan(values: np.ndarray, counts: np.ndarray, ends: np.ndarray) -> None:
    """Fill the running `counts`, and for each size of window the least and the greatest."""
    pages = len(counts) - 1
    for page in range(pages):
        row = counts[page + 1]
        for value in range(row.size):
            row[value] = counts[page, value]
        for i in range(page * _PAGE, (page + 1) * _PAGE):
            row[values[np.uint64(i)]] += 1
    for level in range(ends.shape[1]):
        size, least, most = 1 << level, ends[0, level], ends[1, level]
        for page in range(0, pages - size + 1, max(size // 2, 1)):
            for value in range(least.size):
                count = counts[page + size, value] - counts[page, value]
                least[value] = min(least[value], count) if page else count
                most[value] = max(most[value], count)


class ValueCounts:
    def __init__(self, resolution: Resolution, name_of: Callable[[int], str]) -> None:
        self._name_of = name_of
        self.resolution, size = resolution, resolution.size
        self.page, self.variances = _PAGE, np.full(size, _PAGE * (size - 1))

    def scan(self, block: Block) -> tuple[np.ndarray, np.ndarray]:
        size, pages = self.resolution.size, len(block) // _PAGE
        counts = np.zeros((pages + 1, size), np.int32)
        ends = np.zeros((2, pages.bit_length(), size), np.int32)
        _scan(block.values, counts, ends)
        trials = _PAGE << np.arange(ends.shape[1])[:, None]
        divergence = special.rel_entr(ends, trials / size)
        divergence += special.rel_entr(trials - ends, trials - trials / size)
        sums = size * counts.astype(np.int64) - _PAGE * np.arange(pages + 1)[:, None]
        return sums, divergence.max((0, 1), initial=0) / math.log(2) - 1

    def what(self, column: int, pages: int, total: int) -> str:
        size, trials = self.resolution.size, pages * _PAGE
        seen = percent((total + trials) // size, trials, 1 / size)
        usual = f"{100 / size:.3g}%"
        return f"the value {self._name_of(column)} comes up {seen} of the time (not {usual})"
