"""Item by place in weighted picks: wrong keys, weights that are not renewed, sorted results.

Statistics: for each item or range of items by weight, and each pick or range of picks, the count
beside the sum of its chances given the earlier picks of each draw. Likewise for picks of the item
just after, or just before, one that is taken.
Null law: for a fixed tilt t, exp(t count - (e^t - 1) sum) has mean 1 at most, since it is a
supermartingale. So has its average over tilts, and 1 / average is a p-value (Markov).
Limits: beyond 512 items, all but the 128 heaviest are counted in groups. Picks after the fourth are
counted in ranges that double. Neighbours are followed in the first eight picks.
"""

import math

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Block, LawTest, Outcome, SourceInfo
from rngbattery_builtin.laws.without_replacement import WithoutReplacement
from rngbattery_builtin.tests.drawn_objects.tails import enough, plainest, summed, windows
from rngbattery_builtin.tests.drawn_objects.words import (
    deviations,
    heat_map,
    span,
    told_apart,
    visible,
)

_MOST_GROUPS = 512
_HEAVIEST = 128
_FOLLOWED_PICKS = 8
_TILTS = np.outer([-1, 1], 2 ** np.arange(-13, 5.5, 0.5)).ravel()

# The draws; counts and sums, by group and by range; and the count and sum for each neighbour.
_Summary = tuple[int, np.ndarray, np.ndarray, np.ndarray]


class Picks(LawTest[WithoutReplacement]):
    name = "law_picks"
    flaw = "uneven"
    description = "weighted picks: item by place, given the earlier picks"
    endangers = "any result that depends on the weights, or on the order of the picks"
    laws = (WithoutReplacement,)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        law = self.law
        self._items = np.argsort(-law.weights, kind="stable")[: np.count_nonzero(law.weights)]
        self._weights, n = law.weights[self._items], self._items.size
        self._ranks = np.zeros(law.n, np.int64)
        self._ranks[self._items] = np.arange(n)
        self._edges = np.arange(n + 1)
        if n > _MOST_GROUPS:
            spread = np.geomspace(_HEAVIEST, n, _HEAVIEST), np.linspace(_HEAVIEST, n, _HEAVIEST)
            self._edges = np.unique([*range(_HEAVIEST), *np.ravel(spread).round().astype(int)])
        self._groups = np.repeat(np.arange(self._edges.size - 1), np.diff(self._edges))
        doubling = [2**power for power in range(2, law.k.bit_length())]
        self._places = np.unique(np.minimum([0, 1, 2, 3, *doubling, law.k - 1, law.k], law.k))

    def summarize(self, block: Block) -> _Summary:
        ranks, k = self._ranks[self.rows(block)], self.law.k
        weights, groups, side = self._weights[ranks], self._groups[ranks], self._edges.size - 1
        # The k heaviest items are followed one by one, and the rest by subtraction. The rest cannot
        # outweigh what is left by much, so no digits are lost however uneven the weights are.
        place_of_heavy = np.full((len(ranks), k + 1), k)
        np.put_along_axis(place_of_heavy, np.minimum(ranks, k), np.arange(k), axis=1)
        place_of_heavy, heavy, light = place_of_heavy[:, :k], self._weights[:k], ranks >= k
        light_weights = np.bincount(self._groups[k:], self._weights[k:], side)
        never = (place_of_heavy == k) @ heavy + light_weights.sum() - (weights * light).sum(axis=1)
        left = np.maximum(never, 0)[:, None] + np.cumsum(weights[:, ::-1], axis=1)[:, ::-1]
        counts, sums = np.zeros((2, side, self._places.size - 1))
        for column, (start, stop) in enumerate(zip(self._places, self._places[1:], strict=False)):
            # The sum of 1 / left over the picks of this range, up to each place.
            exposure = np.zeros((len(ranks), stop - start + 1))
            exposure[:, 1:] = np.cumsum(1 / left[:, start:stop], axis=1)
            reach = np.clip(place_of_heavy - start + 1, 0, stop - start)
            of_heavy = np.take_along_axis(exposure, reach, axis=1).sum(axis=0) * heavy
            own = exposure[:, np.clip(np.arange(stop) - start + 1, 0, None)]
            spared = (exposure[:, -1:] - own) * (weights * light)[:, :stop]
            sums[:, column] = (
                np.bincount(self._groups[:k], of_heavy, side)
                + light_weights * exposure[:, -1].sum()
                - np.bincount(groups[:, :stop].ravel(), spared.ravel(), side)
            )
            counts[:, column] = np.bincount(groups[:, start:stop].ravel(), minlength=side)
        picks = self.rows(block)[:, :_FOLLOWED_PICKS].T.astype(np.int64, order="C")
        neighbours = [self._neighbours(picks, left, step) for step in (1, -1)]
        return len(ranks), counts, sums, np.array(neighbours)

    def _neighbours(self, picks: np.ndarray, left: np.ndarray, step: int) -> tuple[int, float]:
        """The picks that lie `step` from an earlier one, and the sum of their chances."""
        beside = picks + step
        free = np.append(self.law.weights, 0)[beside]  # Their weights, until they are taken.
        count, total = 0, 0.0
        for place in range(1, len(picks)):
            free[place - 1] *= (picks[:place] != beside[place - 1]).all(axis=0)
            total += free[:place].sum(axis=0) @ (1 / left[:, place])
            taken = beside[:place] == picks[place]
            count += int(taken.sum())
            free[:place] *= ~taken
        return count, total

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        summary = enough(summary, self.law, lambda held: held[0])
        total, counts, sums, neighbours = summary
        log10_p, side, seen, due = min(
            (_martingale_tail(seen, due), side, seen, due)
            for side, (seen, due) in zip(("after", "before"), neighbours, strict=True)
        )
        times, expected = told_apart(seen, due)
        message = (
            f"the item just {side} one that is taken is picked {times} times, "
            f"where the weights give {expected}"
        )
        beside = Outcome("neighbours", seen, log10_p=pvalues.best_of(log10_p, 2), message=message)
        return [self._by_place(total, counts, sums), beside]

    def _by_place(self, total: int, counts: np.ndarray, sums: np.ndarray) -> Outcome:
        ranges = self._places.size - 1
        firsts, lasts = np.triu_indices(ranges + 1, 1)
        wanted = (lasts == firsts + 1) | ((lasts == ranges) & (firsts < 2))
        firsts, lasts = firsts[wanted], lasts[wanted]
        found = []
        for starts, stops in windows(len(counts)):
            seen, due = (summed(summed(a, starts, stops), firsts, lasts, 1) for a in (counts, sums))
            due = np.maximum(due, 1e-12 * total * self.law.k)  # What a running sum may lose.
            row, column = divmod(int(special.kl_div(seen, due).argmax()), seen.shape[1])
            log10_p = _martingale_tail(seen[row, column], due[row, column])
            items = self._items_in_words(self._edges[starts[row]], self._edges[stops[row]])
            places = span(self._places[firsts[column]], self._places[lasts[column]], "place")
            times, expected = told_apart(seen[row, column], due[row, column])
            message = f"{items} picked {times} times in {places}, where the weights give {expected}"
            found.append((pvalues.best_of(log10_p, seen.size), message))
        plot = heat_map(
            "Item by place",
            deviations(counts, sums, sums),
            ("item, heaviest first", lambda row: self._spell(self._edges[row])),
            ("place", lambda column: str(self._places[column])),
        )
        chance = sums[0].sum() / total / self.law.k
        what = "how often the heaviest item is picked"
        return Outcome(
            "places",
            log10_p=pvalues.best_of(min(found)[0], len(found)),
            message=found[plainest([log10_p for log10_p, _ in found])][1],
            plot=plot,
            sensitivity=visible(what, total * self.law.k, chance, 100 * counts.size),
        )

    def _spell(self, rank: int) -> str:
        return self.law.items.spell(self._items[rank])

    def _items_in_words(self, start: int, stop: int) -> str:
        if stop - start == 1:
            return f"item {self._spell(start)} is"
        if start == 0:
            return f"the {stop:,} heaviest items are"
        return f"the items that rank {start + 1:,} to {stop:,} by weight are"


def _martingale_tail(count: float, total: float) -> float:
    logs = _TILTS * count - np.expm1(_TILTS) * total
    return min(float(math.log(_TILTS.size) - special.logsumexp(logs)) / math.log(10), 0)
