"""Dependence between two coordinates of a draw that the law does not call for.

Statistics: for each pair of independent scores, the sums of products of their Hermite polynomials;
and the first of those sums added up over neighbouring scores, for a weak dependence that all share.
Null law: Chernoff's bound from the exact law of one product, times the number of sums. Rounding is
allowed to move each sum as far as it can.
Limits: the first 1,024 scores. Four polynomials for up to 6 scores, two up to 256, then one.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_objects.words import heat_map
from rngbattery_builtin.tests.drawn_vectors.base import VectorTest, require_draws
from rngbattery_builtin.tests.drawn_vectors.products import Product, Terms, product_tail, strongest
from rngbattery_builtin.tests.drawn_vectors.sums import unexplained

_MOST_SCORES = 1024

_Summary = tuple[int, np.ndarray]


class Pairs(VectorTest):
    name = "vector_pairs"
    description = "dependence between two coordinates that the law does not call for"
    endangers = "any result that combines the coordinates of a draw"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._count = min(self.gauge.scores.count, _MOST_SCORES)
        self._orders = 4 if self._count <= 6 else 2 if self._count <= 256 else 1
        if self._count < 2:
            raise NotApplicable("the law has one degree of freedom")

    def summarize(self, block: Block) -> _Summary:
        terms = Terms.of(self.measured(block).scores, self._orders, self._count)
        return terms.values.shape[1], terms.times(terms)

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        draws, products = summary or (0, np.empty(0))
        require_draws(draws)
        count, name = self._count, self.gauge.scores.name
        worst = strongest(products, draws, np.triu(np.ones((count, count), bool), 1))
        rows, columns = (slice(order * count, (order + 1) * count) for order in worst.orders)
        deviations = products[0, rows, columns] / draws**0.5 * (1 - np.eye(count))
        first, second = map(name, worst.scores)
        each = Outcome(
            "each",
            worst.correlation,
            log10_p=worst.log10_p,
            message=f"{first} and {second} {self.gauge.dependence}: {worst.in_words(draws)}",
            plot=heat_map("Dependence between coordinates", deviations, ("", name), ("", name)),
        )
        return [each, self._neighbours(products, draws)] if count > 3 else [each]

    def _neighbours(self, products: np.ndarray, draws: int) -> Outcome:
        found = []
        for order, phase in np.ndindex(min(self._orders, 2), 2):
            # Pairs that share no score are independent.
            firsts = order * self._count + np.arange(phase, self._count - 1, 2)
            total, allowed = products[:, firsts, firsts + 1].sum(axis=1)
            pairs = draws * firsts.size
            log10_p = product_tail(float(unexplained(total, allowed)), pairs, order, order)
            found.append((Product(log10_p, (order, order), (0, 1), total / pairs), pairs))
        worst, pairs = min(found)
        return Outcome(
            "neighbours",
            worst.correlation,
            log10_p=pvalues.best_of(worst.log10_p, len(found)),
            message=f"neighbouring coordinates {self.gauge.dependence}: {worst.in_words(pairs)}",
        )
