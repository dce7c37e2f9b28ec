"""How often each outcome comes: a label, a character, a pair of them, the opening of a shuffle.

Statistics: the least likely count of one outcome or of a window of them, in the law's order and by
weight; Pearson's sum; and, among outcomes too rare for that, how many repeat or never come.
Null law: the counts are multinomial. Windows have exact binomial tails, times their number.
Pearson's sum is chi-squared, in both tails. Occupancy has Chernoff's bound.
Limits: parts of a draw are counted together only as far as that gives 2^18 outcomes.
"""

import dataclasses

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, LawTest, NotApplicable, Outcome, SourceInfo
from rngbattery_builtin.laws.discrete import DiscreteLaw, Selection, Tally
from rngbattery_builtin.tests.count_table import count_table
from rngbattery_builtin.tests.drawn_objects.tails import (
    Worst,
    enough,
    occupancy,
    plainest,
    worst_window,
)
from rngbattery_builtin.tests.drawn_objects.words import (
    TELLING,
    amount,
    bars,
    fit_outcome,
    plural,
    share_of,
    visible,
)

_PER_CELL = 20
_FEWEST_RARE = 32

_Summary = tuple[int, list[np.ndarray]]


class Outcomes(LawTest[DiscreteLaw]):
    name = "law_outcomes"
    flaw = "uneven"
    description = "how often each outcome, character or opening comes"
    endangers = "any result that depends on how often each outcome comes"
    laws = (DiscreteLaw,)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._judges = [
            _Judge(tally, leads=index == 0 and not isinstance(self.law, Selection))
            for index, tally in enumerate(self.law.tallies())
            if np.count_nonzero(tally.chances) > 1
        ]
        if not self._judges:
            raise NotApplicable("the law has one outcome, or too many to count")

    def summarize(self, block: Block) -> _Summary:
        rows = self.rows(block)
        return len(rows), [judge.count(rows) for judge in self._judges]

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        summary = enough(summary, self.law, lambda held: held[0])
        pairs = zip(self._judges, summary[1], strict=True)
        return [outcome for judge, counts in pairs for outcome in judge.outcomes(counts)]


class _Judge:
    """A tally `leads` if it is the plainest account of the law, and so speaks in the summary."""

    def __init__(self, tally: Tally, leads: bool) -> None:
        self._tally, self._leads = tally, leads
        self._possible = np.flatnonzero(tally.chances)
        self._chances = tally.chances[self._possible]
        self._even = self._chances.min() > self._chances.max() * (1 - 1e-9)
        self._by_weight = (
            np.arange(self._chances.size)
            if self._even
            else np.argsort(-self._chances, kind="stable")
        )
        self._falling = self._chances[self._by_weight]
        self._likelier = np.cumsum(self._falling) - self._falling

    def count(self, rows: np.ndarray) -> np.ndarray:
        indices = self._tally.indices(rows).ravel()
        return np.bincount(indices, minlength=self._tally.chances.size)

    def outcomes(self, counts: np.ndarray) -> list[Outcome]:
        counts = counts[self._possible]
        falling = counts if self._even else counts[self._by_weight]
        worst = self._worst(counts, falling)
        found = [worst, self._fit(falling, worst), self._rare(falling)]
        return [outcome for outcome in found if outcome is not None]

    @property
    def _is_plain(self) -> bool:
        return self._leads and self._tally.trial == "draw"

    def _name(self, index: int) -> str:
        return self._spell(index).removeprefix(f"the {self._tally.outcome} ")

    def _label(self, statistic: str) -> str:
        return ", ".join(filter(None, [self._tally.label, statistic]))

    def _spell(self, index: int) -> str:
        return self._tally.spell(int(self._possible[index]))

    def _worst(self, counts: np.ndarray, falling: np.ndarray) -> Outcome:
        tally, total, size = self._tally, int(counts.sum()), counts.size
        found = [worst_window(counts, self._chances)]
        if not self._even:
            found.append(worst_window(falling, self._falling))
        log10_p = pvalues.best_of(min(worst.log10_p for worst, _, _ in found), len(found))
        by_weight = not self._even and plainest([w.log10_p for w, _, _ in found[::-1]]) == 0
        worst, start, stop = found[by_weight]
        order = self._by_weight if by_weight else np.arange(size)
        message, never = self._in_words(worst, start, stop, order, by_weight, total)
        missing = self._missing(counts, total)
        x_label = plural(tally.outcome) + ", likeliest first" * by_weight
        seen, chances = (falling, self._falling) if by_weight else (counts, self._chances)

        def name(index: int) -> str:
            return self._name(order[index])

        title = f"How often each {tally.outcome} comes"
        plot = bars(title, x_label, seen, total * chances, name)
        what = f"how often {'one' if self._even else 'the likeliest'} {tally.outcome} comes"
        chance = self._falling[0]
        if total * chance < TELLING:
            what, chance = f"how often one half of the {plural(tally.outcome)} comes", 0.5
        return Outcome(
            self._label("counts"),
            worst.seen,
            log10_p=log10_p,
            message=message if never or not missing else f"{missing}; {message}",
            plot=dataclasses.replace(plot, always=self._leads),
            cause=int(self._leads and (never or bool(missing))),
            sensitivity=visible(what, total, chance, 3 * size) if self._leads else "",
            table=count_table(counts, self._chances, self._name) if self._is_plain else None,
        )

    def _missing(self, counts: np.ndarray, total: int) -> str:
        """Names an outcome whose absence alone is beyond chance."""
        absent = np.flatnonzero((counts == 0) & (total * self._chances > 40))
        if not absent.size:
            return ""
        likeliest = self._spell(absent[self._chances[absent].argmax()])
        if absent.size == 1:
            return f"{likeliest} is never drawn"
        return f"{likeliest} and {absent.size - 1:,} more are never drawn"

    def _in_words(
        self, worst: Worst, start: int, stop: int, order: np.ndarray, by_weight: bool, total: int
    ) -> tuple[str, bool]:
        """The finding, and whether it is that something never comes."""
        seen, expected, size = worst.seen, worst.expected, order.size
        if start == 0 < stop - 1 and (seen == total or (stop > size / 2 and seen)):
            start, stop, seen, expected = stop, size, total - seen, total - expected
        elif size == 2 and seen == total:
            start, stop, seen, expected = 1 - start, 2 - start, 0, total - expected
        count, nouns = stop - start, plural(self._tally.outcome)
        ends = [self._spell(order[i]) for i in (start, stop - 1)]
        between = " to ".join(end.removeprefix(f"the {self._tally.outcome} ") for end in ends)
        which = ""
        if count == 1:
            subject = f"{ends[0]} is"
        elif start and stop < size:
            subject = f"the {count:,} {nouns} from {between}{' by weight' * by_weight} are"
        elif by_weight:
            subject = f"the {count:,} {'rarest' if start else 'likeliest'} {nouns} are"
        else:
            subject = f"the {'last' if start else 'first'} {count:,} {nouns} are"
            which = f" (from {between})"
        if not seen:
            return f"{subject} never drawn{which}, where {amount(expected)} were expected", True
        share = share_of(seen, expected, total, self._tally.trial)
        odds = seen * (total - expected) / (expected * max(total - seen, 1))
        if count == 1 or not 0.1 < odds < 2:
            return f"{subject} {share}{which}", False
        change = f"{amount(100 * abs(odds - 1))}% {'likelier' if odds > 1 else 'less likely'}"
        return f"{subject} {change} than they should be beside the rest: {share}{which}", False

    def _fit(self, falling: np.ndarray, worst: Outcome) -> Outcome | None:
        # Outcomes that expect too few are joined with their neighbours by weight.
        step = _PER_CELL / falling.sum()
        single = int(np.count_nonzero(self._falling >= step))
        levels = np.arange(self._falling[:single].sum(), 1 - step, step)[: falling.size - single]
        joined = np.searchsorted(self._likelier, levels * (1 - 1e-9))
        starts = np.unique(np.concatenate([[0], np.arange(single), joined[joined < falling.size]]))
        cells = np.add.reduceat(falling, starts)
        fit = pvalues.chi_squared_fit(cells, np.add.reduceat(self._falling, starts))
        if fit is None:
            return None
        what = f"the counts of {plural(self._tally.outcome)}"
        return fit_outcome(self._label("chi-squared"), fit, what, worst)

    def _rare(self, falling: np.ndarray) -> Outcome | None:
        total, nouns = int(falling.sum()), plural(self._tally.outcome)
        limits = np.array([_PER_CELL, 1, 1e-5]) / total
        ends = falling.size - np.searchsorted(self._falling[::-1], limits)
        found = []
        for empty, part in (True, slice(*ends[:2])), (False, slice(*ends[1:])):
            rare, shares = falling[part], self._falling[part]
            if rare.size < _FEWEST_RARE:
                continue
            # Chances within 0.15% of each other count as their mean, to save logarithms.
            starts = np.unique(
                np.searchsorted(
                    -shares, -np.geomspace(shares[0], shares[-1], 2**13)[:-1].clip(shares[-1])
                )
            )
            copies = np.diff(starts, append=rare.size)
            chances = np.add.reduceat(shares, starts) / copies
            drawn = int(np.count_nonzero(rare))
            seen = rare.size - drawn if empty else int(rare.sum()) - drawn
            worst = occupancy(seen, total, chances, copies, empty)
            what = f"of {rare.size:,} rare {nouns} never come" if empty else f"rare {nouns} repeat"
            found.append((worst.log10_p, seen, f"{seen:,} {what}, not {amount(worst.expected)}"))
        if not found:
            return None
        log10_p, seen, message = min(found)
        log10_p = pvalues.best_of(log10_p, len(found))
        return Outcome(self._label("rare"), seen, log10_p=log10_p, message=message)
