"""How often a subset holds each item and each pair: off-by-one reservoirs, modulo bias.

Statistics: the least likely count of an item or of a range of items; Pearson's sum over the items;
and the least likely count of a pair.
Null law: a subset holds a hypergeometric number of a range, and a pair with probability
k (k - 1) / (n (n - 1)). Pearson's sum times (n - 1) / (n - k) is chi-squared.
Limits: beyond 65,536 items, all but the 64 at each end are counted in groups. Beyond 128, the table
of pairs follows 128 of them.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, LawTest, NotApplicable, Outcome, SourceInfo
from rngbattery_builtin.laws.subsets import MOST_COUNTED_ITEMS, Subsets
from rngbattery_builtin.tests.drawn_objects.item_groups import coarser, group_edges
from rngbattery_builtin.tests.drawn_objects.shuffles import tracked
from rngbattery_builtin.tests.drawn_objects.tails import (
    enough,
    plainest,
    summed,
    table_fit,
    windows,
    worst_count,
    worst_overlap,
)
from rngbattery_builtin.tests.drawn_objects.words import (
    TELLING,
    bars,
    deviations,
    fit_outcome,
    heat_map,
    share_of,
    span,
    told_apart,
    visible,
)

_ENDS = 64
_GROUPS = 4096
_MOST_PAIRED = 128
_ROWS_AT_ONCE = 2**14

_Summary = tuple[int, np.ndarray, np.ndarray]


class Inclusion(LawTest[Subsets]):
    name = "law_inclusion"
    flaw = "uneven"
    description = "subsets: how often each item and each pair is included"
    endangers = "any estimate from such a sample, and the fairness of a draw"
    laws = (Subsets,)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        if self.law.k == self.law.n:
            raise NotApplicable("there is only one such subset")
        n = self.law.n
        self._edges = group_edges(n, MOST_COUNTED_ITEMS, _ENDS, _GROUPS)
        # Among very many items, a given pair never comes.
        self._paired = tracked(n, _MOST_PAIRED) if n <= MOST_COUNTED_ITEMS else np.arange(0)

    def summarize(self, block: Block) -> _Summary:
        rows, side = self.rows(block), self._paired.size
        pairs = np.zeros((side, side), np.int64)
        if not side:
            rows = np.searchsorted(self._edges, rows, "right") - 1
        elif self.law.k > 1:
            columns = np.full(self.law.n, side)
            columns[self._paired] = np.arange(side)
            for part in np.split(rows, range(_ROWS_AT_ONCE, len(rows), _ROWS_AT_ONCE)):
                held = np.zeros((len(part), side + 1), np.float32)
                np.put_along_axis(held, columns[part], 1, axis=1)
                pairs += (held.T @ held)[:side, :side].astype(np.int64)
        return len(rows), np.bincount(rows.ravel(), minlength=self._edges.size - 1), pairs

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        summary = enough(summary, self.law, lambda held: held[0])
        total, counts, pairs = summary
        worst = self._items(counts, total)
        paired = [self._pairs(pairs, total)] if pairs.size and self.law.k > 1 else []
        return [worst, *self._fit(counts, total, worst), *paired]

    def _items(self, counts: np.ndarray, total: int) -> Outcome:
        n, k, edges, spell = self.law.n, self.law.k, self._edges, self.law.items.spell
        found = []
        for starts, stops in windows(counts.size):
            sizes = edges[stops] - edges[starts]
            worst = worst_overlap(summed(counts, starts, stops), total, n, sizes, k)
            found.append((worst, int(edges[starts[worst.where]]), int(edges[stops[worst.where]])))
        log10_p = pvalues.best_of(min(worst.log10_p for worst, _, _ in found), len(found))
        (_, _, seen, expected), start, stop = found[plainest([w.log10_p for w, _, _ in found])]
        if start == 0 and stop > max(n / 2, 1):
            start, stop, seen, expected = stop, n, total * k - seen, total * k - expected
        subject = span(start, stop, "item", spell) + (" is" if stop - start == 1 else " are each")
        share = share_of(seen / (stop - start), expected / (stop - start), total, "subset")
        if not seen:
            message = f"{subject.removesuffix(' each')} never drawn"
        elif stop - start > 1 and expected / (stop - start) < total / 10**4:
            times, due = told_apart(seen, expected)
            message = f"{subject.removesuffix(' each')} drawn {times} times in all, not {due}"
        else:
            message = f"{subject} in {share}"
        due_counts = total * k * (np.diff(edges) / n)
        asked = "how often one item is included", total, k / n
        if total * k / n < TELLING:
            asked = "how often one half of the items is drawn from", total * k, 0.5
        title = "How often each item is included"
        return Outcome(
            "items",
            seen,
            log10_p=log10_p,
            message=message,
            plot=bars(title, "item", counts, due_counts, lambda i: spell(edges[i])),
            cause=int(not seen),
            sensitivity=visible(*asked, 3 * counts.size),
        )

    def _fit(self, counts: np.ndarray, total: int, worst: Outcome) -> list[Outcome]:
        n, k = self.law.n, self.law.k
        if 2 * k > n:  # The items left out are the rarer event, and so the skewed one.
            counts, k = total * np.diff(self._edges) - counts, n - k
        groups = min(n, _GROUPS if n > MOST_COUNTED_ITEMS else n, total * k // 25)
        cuts = coarser(self._edges, groups)[:-1]
        expected = total * k * (np.diff(self._edges[cuts], append=n) / n)
        if cuts.size < 2 or expected.min() < pvalues.MIN_EXPECTED:
            return []
        fit = table_fit(np.add.reduceat(counts, cuts), expected, cuts.size - 1, (n - 1) / (n - k))
        return [fit_outcome("chi-squared", fit, "the counts of items", worst)]

    def _pairs(self, table: np.ndarray, total: int) -> Outcome:
        def name(index: int) -> str:
            return self.law.items.spell(self._paired[index])

        n, k = self.law.n, self.law.k
        chance = k * (k - 1) / (n * (n - 1))
        first, second = np.triu_indices(len(table), 1)
        worst = worst_count(table[first, second], total, chance)
        grid = deviations(table, total * chance, total * chance * (1 - chance))
        np.fill_diagonal(grid, 0)
        return Outcome(
            "pairs",
            worst.seen,
            log10_p=worst.log10_p,
            message=f"items {name(first[worst.where])} and {name(second[worst.where])} come "
            f"together in {share_of(worst.seen, worst.expected, total, 'subset')}",
            plot=heat_map("Pairs of items", grid, ("item", name), ("with item", name)),
        )
