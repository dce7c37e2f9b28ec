"""The correlation of each pair of coordinates of a multivariate normal or t.

Statistic: for each pair, the draws in which both lie on the same side of their centres.
Null law: binomial, with probability 1/2 + arcsin(correlation) / pi under any elliptical law, even
one with no variance (Sheppard's formula); the least likely count times the number of pairs.
Limits: the first 1,024 coordinates. `vector_pairs` is more sensitive, and this says more plainly
what is wrong.
"""

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, Outcome, SourceInfo
from rngbattery_builtin.laws.vectors.elliptical import Elliptical, EllipticalGauge
from rngbattery_builtin.laws.vectors.quantities import CELLS
from rngbattery_builtin.tests.drawn_objects.words import heat_map, told_apart
from rngbattery_builtin.tests.drawn_vectors.base import VectorTest, require_draws

_MOST_COORDINATES = 1024

_Summary = tuple[int, np.ndarray]  # The draws; and by pair, those that surely agree and differ.


class Correlation(VectorTest):
    name = "vector_correlation"
    description = "the correlation of each pair of coordinates of a multivariate normal or t"
    endangers = "any result that combines the coordinates of a draw"
    laws = (Elliptical,)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        assert isinstance(self.gauge, EllipticalGauge)
        columns, whitening = self.gauge.columns[:_MOST_COORDINATES], self.gauge.whitening
        if columns.size < 2:
            raise NotApplicable("only one coordinate varies")
        self._count, self._pairs = columns.size, np.triu_indices(columns.size, 1)
        first, second = (columns[each] for each in self._pairs)
        self._claimed = whitening.correlations[first, second]
        slack = whitening.slack[first] + whitening.slack[second]
        self._chances = [_agreement(self._claimed + side * slack) for side in (-1, 1)]

    def summarize(self, block: Block) -> _Summary:
        first, last = (ends.T[: self._count] for ends in self.measured(block).coordinates[:2])
        # A block is too short for these sums to be inexact in float32.
        signs = (first >= CELLS // 2).astype(np.float32) - (last < CELLS // 2)
        sure = np.abs(signs)
        net, both = ((x @ x.T)[self._pairs].astype(np.int64) for x in (signs, sure))
        return signs.shape[1], np.array([both + net, both - net]) // 2

    def evaluate(self, summary: _Summary | None) -> Outcome:
        draws, (agree, differ) = summary or (0, np.empty((2, 0)))
        require_draws(draws)
        seen = np.clip(np.rint(draws * _agreement(self._claimed)), agree, draws - differ)
        chances = np.clip(seen / draws, *self._chances)
        surprise = special.rel_entr(seen / draws, chances)
        surprise += special.rel_entr(1 - seen / draws, 1 - chances)
        worst, name = int(surprise.argmax()), self.gauge.coordinates.name
        found = float(np.sin(np.pi * (seen[worst] / draws - 0.5)))
        deviations = np.zeros((self._count, self._count))
        sizes = np.sqrt(2 * draws * np.clip(surprise, 0, 1e3))
        deviations[self._pairs] = np.sign(seen / draws - chances) * sizes
        first, second = (name(each[worst]) for each in self._pairs)
        return Outcome(
            statistic=found,
            log10_p=pvalues.best_of(
                pvalues.binomial(seen[worst], draws, chances[worst]), seen.size
            ),
            message=f"{first} and {second} have correlation "
            + "{}, not {}".format(*told_apart(found, self._claimed[worst])),
            plot=heat_map(
                "Correlations against the law's", deviations + deviations.T, ("", name), ("", name)
            ),
        )


def _agreement(correlations: np.ndarray) -> np.ndarray:
    return 0.5 + np.arcsin(np.clip(correlations, -1, 1)) / np.pi
