"""Values that lean to one side, or crowd into a part of the range.

Statistics: the mean; the least likely count of a window of neighbouring values; and Pearson's sum
over 4, 10 and 20 parts of the range.
Null law: Chernoff's bound from the exact law of one value; binomial tails, times the number of
windows; and that of `tails.pearson`. Limits: the range is cut into at most 640 parts.
"""

import numpy as np

from rngbattery.plugin import NotApplicable, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_objects.tails import chernoff_sum, worst_window
from rngbattery_builtin.tests.values.base import part_edges, strongest, usual
from rngbattery_builtin.tests.values.counted import CountTest, pearson_tail

_FINEST = 640
_MOST_FOR_CHERNOFF = 10**12  # Its exponent loses digits beyond.


class Spread(CountTest):
    name = "value_spread"
    description = "values that lean to one side, or crowd into a part of the range"
    alpha_share = 0.05

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if source.resolution is None or source.labels or self.chances.size < 3:
            raise NotApplicable("it needs an even range of three numbers or more")

    def judge(self, counts: np.ndarray) -> Outcome:
        total = int(counts.sum())
        if total > _MOST_FOR_CHERNOFF:
            raise NotApplicable("value_counts sees all that it would, at such counts")

        def in_parts(parts: int) -> tuple[list[int], np.ndarray, np.ndarray]:
            edges = part_edges(counts.size, parts)
            return (
                edges,
                np.add.reduceat(counts, edges[:-1]),
                np.add.reduceat(self.chances, edges[:-1]),
            )

        edges, seen, chances = in_parts(_FINEST)
        worst, start, stop = worst_window(seen, chances)
        subject = self.subject(edges[start], edges[stop])
        window = f"{subject} came up {usual(int(worst.seen), worst.expected)}"
        side = "high" if (seen - total * chances) @ np.arange(seen.size) > 0 else "low"
        found = [
            (worst.log10_p, window),
            (chernoff_sum(seen, chances), f"the values run {side}: {window}"),
        ]
        coarse = [in_parts(parts)[1:] for parts in (4, 10, 20) if parts < counts.size]
        return strongest("", found + [(pearson_tail(*table), window) for table in coarse])
