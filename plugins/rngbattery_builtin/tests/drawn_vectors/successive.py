"""Dependence between any coordinate of a draw and any coordinate of the next.

Statistics: the sums of products of the first two Hermite polynomials of a score in one draw and a
score in the next, over disjoint pairs of draws in both alignments.
Null law: Chernoff's bound from the exact law of one product, times the number of sums.
Limits: the first 128 scores. Longer lags are left to the tests of samples, on one coordinate.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_objects.words import heat_map
from rngbattery_builtin.tests.drawn_vectors.base import MIN_DRAWS, VectorTest, require_draws
from rngbattery_builtin.tests.drawn_vectors.products import Terms, strongest

_MOST_SCORES = 128
_ORDERS = 2

_Summary = tuple[np.ndarray, np.ndarray]  # For each alignment, the pairs and their products.


class Successive(VectorTest):
    name = "vector_successive"
    flaw = "order"
    description = "dependence between the coordinates of one draw and those of the next"
    endangers = "error bars, and any simulation that combines several draws"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._count = min(self.gauge.scores.count, _MOST_SCORES)

    def summarize(self, block: Block) -> _Summary:
        terms = Terms.of(self.measured(block).scores, _ORDERS, self._count)
        even, odd = terms.draws(slice(0, None, 2)), terms.draws(slice(1, None, 2))
        first, second = odd.values.shape[1], max(even.values.shape[1] - 1, 0)
        products = [
            even.draws(slice(first)).times(odd),
            odd.draws(slice(second)).times(even.draws(slice(1, None))),
        ]
        return np.array([first, second]), np.array(products)

    def evaluate(self, summary: _Summary | None) -> Outcome:
        pairs, products = summary or (np.zeros(2, int), np.empty(0))
        require_draws(2 * pairs.min(), 2 * MIN_DRAWS)
        count, name = self._count, self.gauge.scores.name
        every = np.ones((count, count), bool)
        worst, phase = min((strongest(products[i], pairs[i], every), i) for i in range(2))
        rows, columns = (slice(order * count, (order + 1) * count) for order in worst.orders)
        deviations = products[phase, 0, rows, columns] / pairs[phase] ** 0.5
        first, second = map(name, worst.scores)
        return Outcome(
            statistic=worst.correlation,
            log10_p=pvalues.best_of(worst.log10_p, 2),
            message=f"{first} of one {self.law.noun} and {second} of the next depend on each "
            f"other: {worst.in_words(pairs[phase])}",
            plot=heat_map(
                "Dependence between draws", deviations, ("earlier", name), ("later", name)
            ),
        )
