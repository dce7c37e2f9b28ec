"""What the tests of vectors share: one measurement of each block, as cells."""

import functools
import hashlib
import weakref
from typing import ClassVar, NamedTuple

import numpy as np

from rngbattery.plugin import Block, Law, LawTest, NotEnoughData, SourceInfo
from rngbattery_builtin.laws.vectors.base import Gauge, VectorLaw
from rngbattery_builtin.laws.vectors.blur import Intervals
from rngbattery_builtin.laws.vectors.quantities import Quantities
from rngbattery_builtin.tests.drawn_numbers.locate import locate

MIN_DRAWS = 10


class Placed(NamedTuple):
    """For each draw and each quantity, the first and the last cell that it may lie in."""

    first: np.ndarray
    last: np.ndarray
    values: np.ndarray  # For the words of a finding only.


def place(intervals: Intervals, of: Quantities) -> Placed:
    # No edge lies below NaN, which is right for a low end only.
    high = np.where(np.isnan(intervals.high), np.inf, intervals.high)
    ends = np.stack([intervals.low.T, high.T], axis=1)
    if len(of.edges) == 1:
        cells = locate(of.edges[0], ends.ravel()).astype(np.uint8).reshape(ends.shape)
    else:
        cells = np.empty(ends.shape, np.uint8)
        for index, kind in enumerate(of.kinds):
            cells[index] = locate(of.edges[kind], ends[index].ravel()).reshape(2, -1)
    return Placed(cells[:, 0].T, cells[:, 1].T, intervals.low / 2 + high / 2)


class Measured:
    def __init__(self, rows: np.ndarray, start: int, gauge: Gauge) -> None:
        self.gauge, self._rows, self._start = gauge, rows, start

    @functools.cached_property
    def coordinates(self) -> Placed:
        with np.errstate(all="ignore"):
            return place(self.gauge.measure_coordinates(self._rows), self.gauge.coordinates)

    @functools.cached_property
    def _derived(self) -> list[Placed]:
        # Keyed by the data, so that results repeat and different runs do not share their noise.
        digest = hashlib.blake2b(self._rows[:64].tobytes(), digest_size=16).digest()
        rng = np.random.default_rng([self._start, int.from_bytes(digest)])
        sorts = [self.gauge.scores, *self.gauge.summaries]
        with np.errstate(all="ignore"):
            return list(map(place, self.gauge.measure(self._rows, rng), sorts))

    @property
    def scores(self) -> Placed:
        return self._derived[0]

    @property
    def summaries(self) -> list[Placed]:
        return self._derived[1:]


# A memo of a pure function, which lasts as long as its block.
_MEASURED: "weakref.WeakKeyDictionary[Block, Measured]" = weakref.WeakKeyDictionary()


class VectorTest(LawTest[VectorLaw]):
    flaw = "uneven"
    laws: ClassVar[tuple[type[Law] | str, ...]] = (VectorLaw,)
    tags = ("law", "vector")

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self.gauge = self.law.gauge(source)

    def measured(self, block: Block) -> Measured:
        found = _MEASURED.get(block)
        if found is None or found.gauge is not self.gauge:
            found = _MEASURED[block] = Measured(self.rows(block), block.start, self.gauge)
        return found


def require_draws(count: int, least: int = MIN_DRAWS) -> None:
    if count < least:
        raise NotEnoughData(least)
