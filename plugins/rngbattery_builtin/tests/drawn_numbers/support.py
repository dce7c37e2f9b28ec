"""NaN, infinity, and values that the law cannot give.

Statistic: the number of each. Null law: there are none, so one is a failure. A law that reaches
beyond what the type holds may overflow, and then the count of infinities is judged as binomial.
Limits: a value within rounding of the support, or of a discrete law's value, is inside it.
"""

from typing import Any

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot
from rngbattery_builtin.tests.drawn_numbers.base import MIN_DRAWS, SampleTest, expected_and_seen
from rngbattery_builtin.tests.drawn_numbers.plots import histogram


class Support(SampleTest):
    name = "dist_support"
    description = "NaN, infinity and values outside the law's support"
    endangers = "any computation that meets such a draw"
    needs_spread = False

    def summarize(self, block: Block) -> dict[str, Any]:
        located = self.locate(block)
        infinite = np.isinf(located.values)
        finite = located.values[~infinite]
        impossible = finite[self._impossible(finite)]
        return {
            "counts": located.counts,
            "nan": len(block) - located.values.size,
            "infinite": int(infinite.sum()),
            "outside": impossible.size,
            "example": float(impossible[0]) if impossible.size else None,
        }

    def _impossible(self, values: np.ndarray) -> np.ndarray:
        claim, rounding = self.cells.claim, self.cells.rounding
        ends = np.array(self.cells.support)
        allowance = np.where(np.isinf(ends), 0, rounding.blur(ends) + rounding.text_step(ends) / 2)
        outside = (values < ends[0] - allowance[0]) | (values > ends[1] + allowance[1])
        if claim.discrete and (rounding.dtype.kind == "f" or not claim.smooth or claim.loc % 1):
            position = claim.positions(values)
            gaps = [np.abs(values - claim.values(position + step)) for step in (0, 1)]
            outside |= np.minimum(*gaps) > rounding.blur(values)
        return outside

    def merge(self, earlier: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
        example = (later if earlier["example"] is None else earlier)["example"]
        return super().merge(earlier, later) | {"example": example}

    def evaluate(self, summary: dict[str, Any] | None) -> list[Outcome]:
        if summary is None:
            raise NotEnoughData(MIN_DRAWS)
        totals = np.append(0, np.cumsum(summary["counts"]))
        total = int(totals[-1]) + summary["nan"]
        faults = summary["nan"] + summary["infinite"] + summary["outside"]
        if total < MIN_DRAWS and not faults:
            raise NotEnoughData(MIN_DRAWS)
        plot = histogram(self.cells, totals) if faults else None
        low, high = (self.cells.spell(end) for end in self.cells.support)
        values = f"its values run from {low} to {high}"
        outside = "impossible under the law"
        if summary["outside"]:
            outside += f", such as {repr(summary['example']).removesuffix('.0')} ({values})"
        return [
            _none_allowed("nan", summary["nan"], total, "NaN", plot),
            self._infinities(summary["infinite"], total, plot),
            _none_allowed("outside", summary["outside"], total, outside, plot),
        ]

    def _infinities(self, count: int, total: int, plot: Plot | None) -> Outcome:
        chance = self.cells.overflow
        if not chance:
            return _none_allowed("infinite", count, total, "infinite", plot)
        return Outcome(
            "infinite",
            count,
            log10_p=pvalues.binomial_upper(count, total, min(1.01 * chance, 1)),
            message="up to " + expected_and_seen(total * chance, "to overflow", count),
            plot=plot,
        )


def _none_allowed(label: str, count: int, total: int, what: str, plot: Plot | None) -> Outcome:
    message = f"{count:,} of {total:,} draws {'is' if count == 1 else 'are'} {what}"
    return Outcome(label, count, failed=count > 0, message=message, plot=plot, cause=2)
