"""The base of the tests that compare short runs of words which lie far apart in the stream."""

from abc import abstractmethod

import numpy as np

from rngbattery.plugin import Block, NotApplicable, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.findings import Finding, outcome_of
from rngbattery_builtin.tests.structure.search import SpanningTest

Sample = tuple[np.ndarray, np.ndarray]  # Places in the array of all runs, and the words there.


class StridedTest(SpanningTest[Sample]):
    """Keeps `run` words at the first `rows` multiples of each of `strides`, counted in words."""

    endangers = "anything that must be unpredictable, and streams cut from one sequence"
    nothing_found: str
    strides: np.ndarray  # Rising, and none shorter than a run.
    rows: int
    run: int

    @abstractmethod
    def examine(self, runs: np.ndarray, rows_read: np.ndarray) -> Finding:
        """`runs` is indexed by stride, row and word. Each stride has `rows_read`, at least two."""

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if not self.resolution.is_power_of_two:
            raise NotApplicable("it needs a range that is a power of two")
        self._starts = np.outer(self.strides, np.arange(self.rows)).ravel()

    def summarize(self, block: Block) -> Sample | None:
        size = len(block) // self.resolution.values_per_word
        starts = self._starts - block.start // self.resolution.values_per_word
        touched = np.flatnonzero((starts > -self.run) & (starts < size))[:, None]
        if not touched.size:
            return None
        index, places = (
            first + np.arange(self.run) for first in (starts[touched], touched * self.run)
        )
        inside = (index >= 0) & (index < size)
        return places[inside], block.words[index[inside]]

    def merge(self, earlier: Sample, later: Sample) -> Sample:
        return np.concatenate([earlier[0], later[0]]), np.concatenate([earlier[1], later[1]])

    def evaluate(self, summary: Sample | None) -> Outcome:
        if summary is not None:
            places, words = summary
            runs = np.zeros((self.strides.size, self.rows, self.run), words.dtype)
            read = np.zeros(runs.shape, bool)
            runs.ravel()[places], read.ravel()[places] = words, True
            rows_read = read[:, :, -1].sum(1)
            if ready := np.count_nonzero(rows_read > 1):
                found = self.examine(runs[:ready], rows_read[:ready])
                return outcome_of(found, 1, self.nothing_found)
        raise NotEnoughData(self.values_for(int(self.strides[0]) + self.run))
