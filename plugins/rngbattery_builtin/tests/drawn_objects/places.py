"""Item by place: where a shuffle puts each item, and how far it moves them.

Statistics: the least likely count of a range of items in a range of places; Pearson's sum over the
table; and the count of each displacement, modulo n.
Null law: one shuffle puts a hypergeometric number of a set of items in a set of places. Pearson's
sum times (n - 1) / n is chi-squared on (groups - 1)^2. A displacement is counted like fixed points,
whose tails are within Chernoff's bound for a Poisson count of mean 1.
Limits: beyond 256 items, all but the 16 at each end are counted in groups.
"""

import itertools

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome, Plot, SourceInfo
from rngbattery_builtin.tests.drawn_objects.item_groups import coarser, group_edges
from rngbattery_builtin.tests.drawn_objects.shuffles import Decks, ShuffleTest, Spell, Tables
from rngbattery_builtin.tests.drawn_objects.tails import (
    plainest,
    summed,
    table_fit,
    worst_overlap,
    worst_poisson,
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

_MOST_GROUPS = 256
_ENDS = 16
_BEYOND_DOUBT = -15


class Places(ShuffleTest):
    name = "law_places"
    description = "shuffles: item by place, and how far items move"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._edges = group_edges(self.law.n, _MOST_GROUPS, _ENDS, _MOST_GROUPS // 2)
        self._groups = np.repeat(np.arange(self._edges.size - 1), np.diff(self._edges))

    def count(self, decks: Decks) -> Tables:
        table, moves = decks.pairs(self._groups, neighbours=False)
        return {"table": table, "moves": moves}

    def judge(self, tables: Tables, total: int, spell: Spell) -> list[Outcome]:
        n, edges, table = self.law.n, self._edges, tables["table"]
        sizes = np.diff(edges) / n
        spread = sizes * (1 - sizes)
        expected, variance = total * n * np.outer(sizes, sizes), np.outer(spread, spread)
        plot = heat_map(
            "Item by place",
            deviations(table, expected, total * n**2 / (n - 1) * variance),
            ("item", lambda row: spell(edges[row])),
            ("place", lambda column: str(edges[column])),
        )
        worst = self._worst(table, total, spell, plot)
        return [worst, *self._fit(table, total, worst), self._moves(tables["moves"], total)]

    def _worst(self, table: np.ndarray, total: int, spell: Spell, plot: Plot) -> Outcome:
        n, edges = self.law.n, self._edges
        families = [(np.arange(len(table)), np.arange(1, len(table) + 1))]
        for cuts in (coarser(self._edges, 2 * parts) for parts in (16, 4, 2) if 2 * parts <= n):
            families.append((cuts[:-2], cuts[2:]))
        found = []
        for items, places in itertools.product(families, repeat=2):
            seen = summed(summed(table, *items), *places, axis=1)
            counts = [edges[stops] - edges[starts] for starts, stops in (items, places)]
            worst = worst_overlap(seen, total, n, counts[0][:, None], counts[1])
            row, column = divmod(worst.where, seen.shape[1])
            found.append(
                (worst, [edges[e[row]] for e in items], [edges[e[column]] for e in places])
            )
        log10_p = pvalues.best_of(min(worst.log10_p for worst, _, _ in found), len(found))
        # The narrowest finding that is beyond doubt says more than a wide one with more evidence.
        evidence = [max(worst.log10_p, _BEYOND_DOUBT) for worst, _, _ in found]
        worst, (first, stop), where = found[plainest(evidence)]
        subject, place = span(first, stop, "item", spell), span(where[0], where[1], "place")
        if stop - first > 1:
            share = share_of(worst.seen, worst.expected, total * (stop - first), "case")
            message = f"{subject} end in {place} in {share}"
        elif worst.seen:
            share = share_of(worst.seen, worst.expected, total, "shuffle")
            message = f"{subject} ends in {place} in {share}"
        else:
            message = f"{subject} never ends in {place}"
        target, chance = ("place", 1 / n) if total / n >= TELLING else ("half", 0.5)
        what = f"how often one item ends in one {target}"
        sensitivity = visible(what, total, chance, table.size * len(found))
        return Outcome(
            "counts",
            worst.seen,
            log10_p=log10_p,
            message=message,
            plot=plot,
            sensitivity=sensitivity,
        )

    def _fit(self, table: np.ndarray, total: int, worst: Outcome) -> list[Outcome]:
        n, fits = self.law.n, []
        for groups in dict.fromkeys(min(n, most) for most in (_MOST_GROUPS, 64, 16, 4)):
            cuts = coarser(self._edges, groups)
            sizes = np.diff(self._edges[cuts])
            expected = total * np.outer(sizes, sizes) / n
            if expected.min() >= pvalues.MIN_EXPECTED:
                seen = np.add.reduceat(np.add.reduceat(table, cuts[:-1]), cuts[:-1], axis=1)
                fits.append(table_fit(seen, expected, (sizes.size - 1) ** 2, (n - 1) / n))
        if not fits:
            return []
        fit, even = min(fits, key=lambda f: f.log10_p), min(f.too_good_log10_p for f in fits)
        log10_p, even = (pvalues.best_of(each, len(fits)) for each in (fit.log10_p, even))
        fit = fit._replace(log10_p=log10_p, too_good_log10_p=even)
        return [fit_outcome("chi-squared", fit, "the counts of item by place", worst)]

    def _moves(self, moves: np.ndarray, total: int) -> Outcome:
        worst, n = worst_poisson(moves, total), self.law.n
        ahead = worst.where <= n // 2
        distance = worst.where if ahead else n - worst.where
        what = f"move {distance:,} {'later' if ahead else 'earlier'}" if distance else "stay put"
        found, due = told_apart(worst.seen / total, 1)
        plot = bars("How far items move", "places later, modulo n", moves, np.full(n, total), str)
        message = f"{found} items of a shuffle {what} on average, not {due}"
        return Outcome("moves", worst.seen, log10_p=worst.log10_p, message=message, plot=plot)
