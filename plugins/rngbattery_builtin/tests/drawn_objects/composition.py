"""What a string is made of: no character twice, a forced digit, a copied half, a check character.

Statistics: equal characters at each distance and in each pair of places; and each string's distinct
characters, its digits, capitals, small letters and others, the sum of its characters modulo the
alphabet's size, and the places where it agrees with the string before.
Null law: all exact. Distinct characters follow the occupancy law, the sum is uniform, and the rest
are binomial. Limits: pairs of places are followed among 64 of them, and distances up to 64.
"""

from collections.abc import Callable

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, LawTest, Outcome, SourceInfo
from rngbattery_builtin.laws.strings import Strings
from rngbattery_builtin.tests.drawn_objects.counts import Count, binomial_chances
from rngbattery_builtin.tests.drawn_objects.shuffles import tracked
from rngbattery_builtin.tests.drawn_objects.tails import enough, plainest, worst_count
from rngbattery_builtin.tests.drawn_objects.words import deviations, heat_map, share_of

_MOST_PLACES = 64
_LONGEST_OCCUPANCY = 1024
_CLASSES: dict[str, Callable[[str], bool]] = {
    "digits": str.isdigit,
    "capitals": str.isupper,
    "small letters": str.islower,
    "other signs": lambda character: not character.isalnum(),
}

_Summary = tuple[int, list[np.ndarray], np.ndarray, np.ndarray]
_Measure = Callable[[np.ndarray], np.ndarray]


class Composition(LawTest[Strings]):
    name = "law_composition"
    flaw = "uneven"
    description = "strings: equal characters, kinds of character, and the string before"
    endangers = "the strength of the tokens: they are easier to guess, and collide sooner"
    laws = (Strings,)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        size, length = len(self.law.alphabet), self.law.length
        self._places = tracked(length, _MOST_PLACES)
        self._distances = np.arange(1, min(length, _MOST_PLACES + 1))
        template = "agree with the one before in {} places"
        self._counts: list[tuple[Count, _Measure]] = [
            (Count("agreement", binomial_chances(length, 1 / size), template), _agreements),
            (
                Count(
                    "sum",
                    np.full(size, 1 / size),
                    f"have characters that add up to {{}} modulo {size}",
                ),
                lambda rows: rows.sum(axis=1) % size,
            ),
        ]
        if length <= _LONGEST_OCCUPANCY:
            chances = _distinct_chances(size, length)
            self._counts.append(
                (Count("distinct", chances, "hold {} distinct characters"), _distinct)
            )
        for name, belongs in _CLASSES.items():
            members = np.array([belongs(character) for character in self.law.alphabet])
            if 0 < members.mean() < 1:
                count = Count(name, binomial_chances(length, members.mean()), f"hold {{}} {name}")
                self._counts.append((count, _counter(members)))

    def summarize(self, block: Block) -> _Summary:
        rows = self.law.characters(self.rows(block))
        histograms = [count.histogram(measure(rows)) for count, measure in self._counts]
        columns = np.ascontiguousarray(rows.T, np.min_scalar_type(len(self.law.alphabet)))
        apart = [np.count_nonzero(columns[d:] == columns[:-d]) for d in self._distances]
        some = columns[self._places]
        equal = [np.packbits(row == some[i + 1 :], axis=1) for i, row in enumerate(some)]
        pairs = np.bitwise_count(np.concatenate(equal)).sum(axis=1, dtype=np.int64)
        return len(rows), histograms, np.array(apart), pairs

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        summary = enough(summary, self.law, lambda held: held[0])
        total, histograms, apart, pairs = summary
        counts = zip(self._counts, histograms, strict=True)
        outcomes = [count.judge(seen, self.law.noun) for (count, _), seen in counts if seen.any()]
        return [self._equal(apart, pairs, total), *outcomes] if pairs.size else outcomes

    def _equal(self, apart: np.ndarray, pairs: np.ndarray, total: int) -> Outcome:
        law, chance = self.law, 1 / len(self.law.alphabet)
        places, trials = law.places[self._places], total * (law.length - self._distances)
        first, second = np.triu_indices(places.size, 1)
        pair, far = worst_count(pairs, total, chance), worst_count(apart, trials, chance)
        messages = [
            f"places {places[first[pair.where]]} and {places[second[pair.where]]} hold the same "
            f"character in {share_of(pair.seen, pair.expected, total, law.noun)}",
            f"characters {self._distances[far.where]} apart are equal in "
            f"{share_of(far.seen, far.expected, trials[far.where], 'case')}",
        ]
        grid = np.zeros((places.size, places.size))
        grid[first, second] = deviations(pairs, total * chance, total * chance * (1 - chance))
        axis = "place", lambda index: str(places[index])
        return Outcome(
            "equal",
            log10_p=pvalues.best_of(min(pair.log10_p, far.log10_p), 2),
            message=messages[plainest([pair.log10_p, far.log10_p])],
            plot=heat_map("Places that hold the same character", grid + grid.T, axis, axis),
        )


def _agreements(rows: np.ndarray) -> np.ndarray:
    return np.count_nonzero(rows[1:] == rows[:-1], axis=1)


def _distinct(rows: np.ndarray) -> np.ndarray:
    return 1 + np.count_nonzero(np.diff(np.sort(rows, axis=1), axis=1), axis=1)


def _counter(members: np.ndarray) -> _Measure:
    return lambda rows: np.count_nonzero(members[rows], axis=1)


def _distinct_chances(size: int, length: int) -> np.ndarray:
    chances = np.eye(1, min(size, length) + 1)[0]
    again = np.arange(chances.size) / size
    for _ in range(length):
        chances = chances * again + np.append(0, (chances * (1 - again))[:-1])
    return chances
