"""Chi-squared on equal intervals.

Statistic: Pearson's, on 10 and on 1,000 intervals, or on each value of a source with at most
2^16 of them. Null law: multinomial; see `pvalues.chi_squared_fit`. Limits: 40 values.
"""

import dataclasses

import numpy as np

from rngbattery.plugin import MIB, Block, Outcome, Share, SourceInfo, integer_parameter
from rngbattery_builtin.tests.cells import CellTest, Counts, Table, uniforms_share
from rngbattery_builtin.tests.words import tally

_MIN_VALUES = 40


class ChiSquared(CellTest):
    name = "chi_squared"
    flaw = "uneven"
    description = "counts in equal intervals, or of each value of a narrow source"
    endangers = "every use: some values are more likely than others"
    tags = ("textbook",)

    def __init__(self, bins: int | None = None) -> None:
        self.bins = None if bins is None else integer_parameter("bins", bins, 2, 2**20)

    def prepare(self, source: SourceInfo) -> None:
        self._by_value = self.bins is None and 2 < self.resolution.size <= 2**16
        self._bins = (10, 1000) if self.bins is None else (self.bins,)
        self.share = Share(32 * MIB, 128 * MIB, MIB) if self._by_value else uniforms_share(source)
        super().prepare(source)

    def tables(self) -> dict[str, Table]:
        if self._by_value:
            name_of = self.source.name_of
            return {"values": Table(None, lambda cell: f"the value {name_of(cell)}", _MIN_VALUES)}
        return {f"bins={bins}": _intervals(bins) for bins in self._bins}

    def count(self, block: Block) -> Counts:
        if self._by_value:
            return {"values": tally(block.values.astype(np.uint64), self.resolution.size)}
        finest = self._bins[-1]
        cells = np.minimum((block.uniforms * finest).astype(np.int64), finest - 1)
        counts = tally(cells.view(np.uint64), finest)
        return {f"bins={bins}": counts.reshape(bins, -1).sum(1) for bins in self._bins}

    def evaluate(self, summary: tuple[int, Counts] | None) -> list[Outcome]:
        # A loaded die is best told by its faces. Other tests see the same flaw less plainly.
        is_die = (
            self._by_value and self.resolution.size < 256 and not self.resolution.is_power_of_two
        )
        return [dataclasses.replace(o, cause=int(is_die)) for o in super().evaluate(summary)]


def _intervals(bins: int) -> Table:
    def describe(cell: int) -> str:
        return f"the interval from {cell / bins:.4g} to {(cell + 1) / bins:.4g}"

    return Table(None, describe, max(10 * bins, _MIN_VALUES))
