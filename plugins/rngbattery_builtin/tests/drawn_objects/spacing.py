"""How the items of a subset lie among the rest: clumps, strata, a fixed stride, the last subset.

Statistics: each subset's adjacent items, its items in the lower half, its odd items, and the items
that it shares with the subset before; and the gaps between its items that reach each length.
Null law: the four counts are hypergeometric. A gap reaches g with the probability of missing g
given items, and gaps are negatively associated, so Chernoff's binomial bound holds.
Limits: up to 256 lengths of gap are judged.
"""

import numpy as np

from rngbattery.plugin import Block, LawTest, NotApplicable, Outcome, SourceInfo
from rngbattery_builtin.laws.subsets import Subsets
from rngbattery_builtin.tests.drawn_objects.counts import Count, overlap_chances
from rngbattery_builtin.tests.drawn_objects.tails import enough, worst_count
from rngbattery_builtin.tests.drawn_objects.words import bars, share_of

_LENGTHS = 256

_Summary = tuple[int, list[np.ndarray], np.ndarray]


class Spacing(LawTest[Subsets]):
    name = "law_spacing"
    flaw = "uneven"
    description = "subsets: adjacent items, gaps, balance, and overlap with the subset before"
    endangers = "error bars from such a sample, and any use of its items together"
    laws = (Subsets,)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.law.k == self.law.n:
            raise NotApplicable("there is only one such subset")
        n, k = self.law.n, self.law.k
        self._counts = [
            Count("adjacent", overlap_chances(n, k - 1, k), "hold {} pairs of adjacent items"),
            Count("lower half", overlap_chances(n, n // 2, k), "take {} items from the lower half"),
            Count("alternate", overlap_chances(n, n // 2, k), "take {} of every second item"),
            Count("overlap", overlap_chances(n, k, k), "share {} items with the one before"),
        ]
        longest = min(n - k, 30 * n // k)
        self._lengths = np.unique(np.geomspace(1, longest, _LENGTHS).astype(np.int64))
        self._reaching = np.maximum(self.law.chance_of_missing(self._lengths), 1e-300)

    def summarize(self, block: Block) -> _Summary:
        rows, n = self.rows(block), self.law.n
        gaps = np.diff(rows, axis=1, prepend=-1, append=n) - 1
        both = np.sort(np.hstack([rows[:-1], rows[1:]]), axis=1)
        marks = [gaps[:, 1:-1] == 0, rows < n // 2, rows & 1, both[:, 1:] == both[:, :-1]]
        histograms = [
            count.histogram(np.count_nonzero(marked, axis=1))
            for count, marked in zip(self._counts, marks, strict=True)
        ]
        reaching = gaps.size - np.searchsorted(np.sort(gaps, axis=None), self._lengths)
        return len(rows), histograms, reaching

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        summary = enough(summary, self.law, lambda held: held[0])
        total, histograms, reaching = summary
        pairs = zip(self._counts, histograms, strict=True)
        outcomes = [count.judge(seen, "subset") for count, seen in pairs if seen.any()]
        gaps = total * (self.law.k + 1)
        worst = worst_count(reaching, gaps, self._reaching, exact=False)
        share = share_of(gaps - worst.seen, gaps - worst.expected, gaps, "gap")
        seen, expected = (-np.diff(a, append=0) for a in (reaching, gaps * self._reaching))
        plot = bars("Gaps between items", "length", seen, expected, lambda i: str(self._lengths[i]))
        message = f"fewer than {self._lengths[worst.where]:,} items are skipped in {share}"
        gap = Outcome("gaps", worst.seen, log10_p=worst.log10_p, message=message, plot=plot)
        return [*outcomes, gap]
