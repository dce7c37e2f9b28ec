"""Item by place in weighted picks: wrong keys, weights that are not renewed, sorted results.

Statistic: for each item or range of items by weight, and each pick or range of picks, the count
beside the sum of its chances given the earlier picks of each draw.
Null law: for a fixed tilt t, exp(t count - (e^t - 1) sum) has mean 1 at most, since it is a
supermartingale. So has its average over tilts, and 1 / average is a p-value (Markov).
Limits: beyond 512 items, all but the 128 heaviest are counted in groups. Picks after the fourth are
counted in ranges that double.
"""

import math

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Block, LawTest, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.laws.without_replacement import WithoutReplacement
from rngbattery_builtin.tests.draws.tails import MIN_DRAWS, plainest, summed, windows
from rngbattery_builtin.tests.draws.words import deviations, heat_map, span, told_apart, visible

_MOST_GROUPS = 512
_HEAVIEST = 128
_TILTS = np.outer([-1, 1], 2 ** np.arange(-13, 5.5, 0.5)).ravel()

_Summary = tuple[int, np.ndarray, np.ndarray]  # Draws; counts and sums, by group and by range.


class Picks(LawTest[WithoutReplacement]):
    name = "law_picks"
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
        return len(ranks), counts, sums

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None or summary[0] < MIN_DRAWS:
            raise NotEnoughData(MIN_DRAWS)
        total, counts, sums = summary
        ranges = self._places.size - 1
        firsts, lasts = np.triu_indices(ranges + 1, 1)
        wanted = (lasts == firsts + 1) | ((lasts == ranges) & (firsts < 2))
        firsts, lasts = firsts[wanted], lasts[wanted]
        found = []
        for starts, stops in windows(len(counts)):
            seen, due = (summed(summed(a, starts, stops), firsts, lasts, 1) for a in (counts, sums))
            due = np.maximum(due, 1e-12 * total * self.law.k)  # What a running sum may lose.
            row, column = divmod(int(special.kl_div(seen, due).argmax()), seen.shape[1])
            logs = _TILTS * seen[row, column] - np.expm1(_TILTS) * due[row, column]
            log10_p = (math.log(_TILTS.size) - special.logsumexp(logs)) / math.log(10)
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
