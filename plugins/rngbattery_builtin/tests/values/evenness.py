"""Counts that are too even, as when values are dealt from a deck or made up.

Statistic: Pearson's sum, in its lower tail: over the values, and over 10 and 64 parts of the range.
Null law: that of `tails.pearson`, or chi-squared's where cells are thick.
Limits: equal counts are not rare enough among few cells: 100 of each face has p = 2.5e-7.
"""

import math

import numpy as np

from rngbattery.plugin import NotApplicable, Outcome
from rngbattery_builtin.tests.values.base import part_edges, strongest
from rngbattery_builtin.tests.values.counted import CountTest, pearson_tail


class Evenness(CountTest):
    name = "value_evenness"
    flaw = "other"
    description = "counts that are more even than chance makes them"
    endangers = "any use that needs independent values: these make up for each other"
    alpha_share = 0.03

    def judge(self, counts: np.ndarray) -> Outcome:
        if counts[self.chances == 0].any():
            raise NotApplicable("some values are impossible")
        # Labels that never came are not among the cells, which makes thin counts look even.
        if self.source.labels and counts.size * math.exp(-counts.mean()) > 0.1:
            raise NotApplicable("too few values to know all the labels")
        found = []
        for parts in sorted({min(counts.size, most) for most in (10, 64, counts.size)}):
            starts = part_edges(counts.size, parts)[:-1]
            seen, chances = np.add.reduceat(counts, starts), np.add.reduceat(self.chances, starts)
            seen, chances = seen[chances > 0], chances[chances > 0]
            what = "values" if self.are_values and parts == counts.size else "parts of the range"
            farthest = np.ceil(np.abs(seen - seen.sum() * chances).max().round(6))
            within = f"within {farthest:,.0f} of" if farthest else "to exactly"
            message = f"too even: all {seen.size:,} {what} came {within} their expected count"
            found.append((pearson_tail(seen, chances, too_even=True), message))
        return strongest("", found)
