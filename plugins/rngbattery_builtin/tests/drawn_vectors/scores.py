"""The law of the independent scores of a draw: each by itself, and all of them pooled.

Statistics and null law: those of `margins`. Pooling shows a small fault that all coordinates
share, such as a thin tail. Limits: one score that rounding blurs also blurs the pool.
"""

import numpy as np

from rngbattery.plugin import Block, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.laws.vectors.quantities import alike, independent
from rngbattery_builtin.tests.drawn_vectors.base import MIN_DRAWS, VectorTest
from rngbattery_builtin.tests.drawn_vectors.margins import Margins, Tally, tally


class Scores(VectorTest):
    name = "vector_scores"
    description = "the law of the coordinates once they are made independent, each and pooled"
    endangers = "any result that combines the coordinates of a draw"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        scores = self.gauge.scores
        each = independent(lambda i: f"the score of {scores.name(i)}", alike(scores.count))
        self._each = Margins(each, self.law.noun)
        self._pooled = Margins(independent(lambda _: "a coordinate's score", alike(1)), "case")

    def summarize(self, block: Block) -> Tally:
        return tally(self.measured(block).scores, self.gauge.scores)

    def evaluate(self, summary: Tally | None) -> list[Outcome]:
        if summary is None:
            raise NotEnoughData(MIN_DRAWS)
        pooled = summary[0].sum(axis=1, keepdims=True), np.zeros((2, 1))
        return [self._each.judge(summary, "each"), self._pooled.judge(pooled, "pooled")]
