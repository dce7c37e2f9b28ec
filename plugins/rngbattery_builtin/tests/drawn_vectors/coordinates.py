"""The law of each coordinate of a vector, or each entry of a matrix, by itself.

Statistics and null law: those of `margins`. Limits: of a Wishart matrix only the diagonal.
"""

from dataclasses import replace

from rngbattery.plugin import Block, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_vectors.base import MIN_DRAWS, VectorTest
from rngbattery_builtin.tests.drawn_vectors.margins import Margins, Tally, tally


class Coordinates(VectorTest):
    name = "vector_coordinates"
    description = "the law of each coordinate or entry by itself"
    endangers = "any result that depends on that part of a draw"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._margins = Margins(self.gauge.coordinates, self.law.noun)

    def summarize(self, block: Block) -> Tally:
        return tally(self.measured(block).coordinates, self.gauge.coordinates)

    def evaluate(self, summary: Tally | None) -> Outcome:
        if summary is None:
            raise NotEnoughData(MIN_DRAWS)
        outcome = self._margins.judge(summary)
        return replace(outcome, sensitivity=self._margins.sensitivity(summary))
