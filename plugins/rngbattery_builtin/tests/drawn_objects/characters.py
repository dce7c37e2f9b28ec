"""Character by place: a first digit that is never 0, a padded end, a clock in a token.

Statistics: the least likely count of a character in a place, and the largest Pearson sum of a
place. Null law: the counts of each place are multinomial, with equal chances.
Limits: of a string beyond 256 characters, 256 places are followed.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, LawTest, Outcome, SourceInfo
from rngbattery_builtin.laws.strings import Strings
from rngbattery_builtin.tests.drawn_objects.shuffles import tracked
from rngbattery_builtin.tests.drawn_objects.tails import enough, worst_count
from rngbattery_builtin.tests.drawn_objects.words import (
    TELLING,
    deviations,
    heat_map,
    share_of,
    visible,
)

_MOST_PLACES = 256
_MOST_CELLS = 2**20
_BEYOND_CHANCE = 6  # Standard deviations.


class Characters(LawTest[Strings]):
    name = "law_characters"
    flaw = "uneven"
    description = "strings: character by place"
    endangers = "the strength of the tokens: they are easier to guess, and collide sooner"
    laws = (Strings,)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        most = min(_MOST_PLACES, max(_MOST_CELLS // len(self.law.alphabet), 4))
        self._places = tracked(self.law.length, most)

    def summarize(self, block: Block) -> np.ndarray:
        size, places = len(self.law.alphabet), self._places.size
        cells = self.rows(block)[:, self._places] + np.arange(places) * size
        return np.bincount(cells.ravel(), minlength=places * size).reshape(places, size)

    def evaluate(self, summary: np.ndarray | None) -> list[Outcome]:
        summary = enough(summary, self.law, lambda held: held[0].sum())
        law, total, chance = self.law, int(summary[0].sum()), 1 / len(self.law.alphabet)
        places = law.places[self._places]
        grid = deviations(summary, total * chance, total * chance * (1 - chance))
        plot = heat_map(
            "Character by place",
            grid.T,
            ("character", lambda row: law.alphabet[row]),
            ("place", lambda column: str(places[column])),
        )
        worst = worst_count(summary, total, chance)
        row, character = divmod(worst.where, len(law.alphabet))
        share = share_of(worst.seen, worst.expected, total, law.noun)
        holds = f"holds {law.alphabet[character]!r} in {share}"
        # A bias that the other places do not share is a plainer finding than the overall counts.
        local = abs(grid[row, character] - np.median(grid[:, character])) > _BEYOND_CHANCE
        used = np.count_nonzero(summary[row])
        if used < len(law.alphabet) - 1 and total * chance >= TELLING:
            holds = f"holds only {used:,} of the {len(law.alphabet):,} characters"
        elif not worst.seen:
            holds = f"never holds {law.alphabet[character]!r}"
        what = "how often one place holds one character"
        outcomes = [
            Outcome(
                "counts",
                worst.seen,
                log10_p=worst.log10_p,
                message=f"place {places[row]} {holds}",
                cause=int(local),
                plot=plot,
                sensitivity=visible(what, total, chance, summary.size)
                if total * chance >= TELLING
                else "",
            )
        ]
        row = int((grid**2).sum(axis=1).argmax())
        if fit := pvalues.chi_squared_fit(summary[row]):
            message = (
                f"the characters in place {places[row]} have chi-squared {fit.statistic:,.1f}, "
                f"where chance gives about {fit.df:,}"
            )
            log10_p = pvalues.best_of(fit.log10_p, len(summary))
            outcomes.append(
                Outcome("chi-squared", fit.statistic, None, log10_p, message, plot=plot)
            )
        return outcomes
