"""Serial pairs and triples.

Statistic: Pearson's, on separate pairs and triples of the high and of the low bits of words, on a
coarse grid and on the finest that the data fills (up to 7 bits a side for pairs, 5 for triples).
Null law: multinomial with equal cells. Limits: 10 tuples a cell.
"""

import dataclasses

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, Outcome, Plot
from rngbattery_builtin.tests.cells import TEXTBOOK_SHARE, Counts, fit_outcome
from rngbattery_builtin.tests.words import ENDS, WordTest, cells_of, tally

_SHAPES = {"pairs": (2, 7), "triples": (3, 5)}  # Words in a tuple, bits of each.
_COARSE_BITS = 2


class Serial(WordTest[Counts]):
    name = "serial"
    description = "pairs and triples of successive words on a grid"
    endangers = "anything that takes several values for one draw, such as points in space"
    tags = ("textbook",)
    share = TEXTBOOK_SHARE

    def summarize(self, block: Block) -> Counts:
        return {
            f"{shape},{end}": tally(cells_of(block, end, width, d), 1 << (width * d))
            for shape, (d, width) in _SHAPES.items()
            for end in ENDS
        }

    def evaluate(self, summary: Counts | None) -> list[Outcome]:
        outcomes = []
        for shape, (d, width) in _SHAPES.items():
            for end in ENDS:
                label = f"{shape},{end}"
                counts = summary[label] if summary else np.zeros(1, np.int64)
                filled = (int(counts.sum() // pvalues.MIN_EXPECTED).bit_length() - 1) // d
                if filled < 1:
                    needs = self.values_for(pvalues.MIN_EXPECTED * d << d)
                    outcomes.append(Outcome(label, needs=needs))
                    continue
                grid = _coarsen(counts.reshape([1 << width] * d), min(filled, width), end).T
                outcomes.append(_judge(label, grid, end))
                if filled > _COARSE_BITS:
                    coarse = _coarsen(grid, _COARSE_BITS, end)
                    outcomes.append(_judge(f"{label},coarse", coarse, end))
        return outcomes


def _coarsen(grid: np.ndarray, bits: int, end: str) -> np.ndarray:
    if len(grid) == 1 << bits:
        return grid
    split = (1 << bits, -1) if end == "high" else (-1, 1 << bits)
    for _ in range(grid.ndim):  # Sums along the first axis are quickest, so each gets a turn there.
        grid = grid.reshape(*split, *grid.shape[1:]).sum(int(end == "high"))
        grid = grid.transpose(*range(1, grid.ndim), 0).copy()
    return grid


def _judge(label: str, grid: np.ndarray, end: str) -> Outcome:
    def describe(cell: int) -> str:
        values = ", ".join(str(value) for value in np.unravel_index(cell, grid.shape))
        return f"({values}) in the {end} {len(grid).bit_length() - 1} bits of successive words"

    outcome = fit_outcome(label, grid.ravel(), None, describe)
    if outcome.plot is None:
        return outcome
    face = _coarsen(grid if grid.ndim == 2 else grid[0], min(len(grid).bit_length() - 1, 5), end)
    expected = grid.mean() * len(grid) ** 2 / face.size
    title = "Successive words" + ("" if grid.ndim == 2 else ", after a word in the first cell")
    deviations = ((face.T - expected) / np.sqrt(expected)).round(1)
    plot = Plot(title, f"{end} bits of a word", f"{end} bits of the next", grid=deviations)
    return dataclasses.replace(outcome, plot=plot)
