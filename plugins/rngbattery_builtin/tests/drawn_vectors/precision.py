"""Vectors that were rounded to a narrower float type than the one they are said to have.

Statistic: for each narrower type, the draws that it holds exactly and that use its last bit.
Null law: below a binomial count with probability 1/4 among those draws and the ones that do not
fit, since a type at least three bits wider has eight values to each of them. Draws of short
numbers only, such as (1, 0, 0), count for neither. Limits: not rounded text.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotApplicable, Outcome, SourceInfo
from rngbattery_builtin.numerics.float_types import FLOAT_TYPES, exact_fits, precision_advice
from rngbattery_builtin.tests.drawn_vectors.base import VectorTest, require_draws

_CHANCE = 0.25
_MOST_NUMBERS = 2**15  # Of each block.

_Summary = tuple[int, np.ndarray]  # The draws; and by type, those that just fit and that do not.


class Precision(VectorTest):
    name = "vector_precision"
    flaw = ""
    description = "vectors that all fit a narrower float type than they are said to have"
    endangers = "results that need the digits that the type promises"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._types = [kind for kind in FLOAT_TYPES if kind.bits < self.gauge.blur.type.bits]
        printed = source.digits is not None or source.rounded_to is not None
        if printed or self.law.cells != "floats" or not self._types:
            raise NotApplicable("no narrower float type would change these draws")

    def summarize(self, block: Block) -> _Summary:
        # Such draws miss their constraints, so those taken to be impossible count too.
        draws = block.values if block.values.ndim > 1 else self.rows(block)
        rows = self.law.flat(draws[: max(_MOST_NUMBERS // self.law.width, 1)])
        rows = rows[np.isfinite(rows).all(axis=1)]
        tallies = []
        for kind in self._types:
            fits, just = exact_fits(rows, kind)
            whole = fits.all(axis=1)
            tallies.append([(whole & just.any(axis=1)).sum(), (~whole).sum()])
        return len(rows), np.array(tallies)

    def evaluate(self, summary: _Summary | None) -> Outcome:
        draws, tallies = summary or (0, np.empty((0, 2)))
        require_draws(draws)
        tails = [pvalues.binomial_upper(just, just + unfit, _CHANCE) for just, unfit in tallies]
        # A wider type holds such draws too, but they leave its last bit clear.
        index = int(np.argmin(tails))
        kind, given = self._types[index], self.gauge.blur.type.name
        unfit = int(tallies[index, 1])
        found = f"{draws - unfit:,} of {draws:,} draws fit" if unfit else "every draw fits"
        return Outcome(
            statistic=(draws - unfit) / draws,
            log10_p=pvalues.best_of(tails[index], len(tails)),
            message=f"{found} {kind.name}, a narrower type than {given}",
            cause=0 if unfit else 3,
            advice="" if unfit else precision_advice(kind),
        )
