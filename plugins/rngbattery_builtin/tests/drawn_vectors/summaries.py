"""Numbers that sum up a whole draw: its distance from the centre, its trace, its determinant.

Statistics and null law: those of `margins`. Limits: the laws that have such a number.
"""

from rngbattery.plugin import Block, NotApplicable, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_vectors.base import MIN_DRAWS, VectorTest
from rngbattery_builtin.tests.drawn_vectors.margins import Margins, Tally, tally


class Summaries(VectorTest):
    name = "vector_summaries"
    description = "the law of a draw's distance from the centre, trace, determinant or angle"
    endangers = "any result that combines the coordinates of a draw"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._margins = [Margins(of, self.law.noun) for of in self.gauge.summaries]
        if not self._margins:
            raise NotApplicable("the law has no number that sums up a draw")

    def summarize(self, block: Block) -> list[Tally]:
        return list(map(tally, self.measured(block).summaries, self.gauge.summaries))

    def evaluate(self, summary: list[Tally] | None) -> list[Outcome]:
        if summary is None:
            raise NotEnoughData(MIN_DRAWS)
        labels = [of.label for of in self.gauge.summaries]
        return list(map(Margins.judge, self._margins, summary, labels))
