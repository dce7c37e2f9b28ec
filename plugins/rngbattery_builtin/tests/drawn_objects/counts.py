"""A whole number that each draw has, such as its cycles, judged against that number's exact law."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.drawn_objects.tails import chernoff_sum, plainest, worst_window
from rngbattery_builtin.tests.drawn_objects.words import bars, plural, share_of, told_apart

_NEGLIGIBLE = 1e-30


@dataclass(frozen=True)
class Count:
    label: str
    chances: np.ndarray  # Of 0, 1, 2...
    template: str  # Of what a draw does, such as "leave {} items in place".

    def histogram(self, counts: np.ndarray) -> np.ndarray:
        """The last cell also holds the counts beyond it, which a sound sampler never gives."""
        return np.bincount(np.minimum(counts, self.chances.size - 1), minlength=self.chances.size)

    def judge(self, histogram: np.ndarray, noun: str) -> Outcome:
        """The sum of the counts by Chernoff's bound, and the worst window of their histogram."""
        total, values = int(histogram.sum()), np.arange(self.chances.size)
        chances = np.maximum(self.chances, 1e-300)
        low, high = np.flatnonzero((chances > _NEGLIGIBLE) | (histogram > 0))[[0, -1]]
        used = slice(low, high + 1)
        worst, start, stop = worst_window(histogram[used], chances[used])
        of_sum = chernoff_sum(histogram, chances)
        mean = histogram @ values / total
        if plainest([worst.log10_p, of_sum]) == 0:
            first, last = low + start, low + stop - 1
            what = self.template.format(first if first == last else f"{first} to {last}")
            message = share_of(worst.seen, worst.expected, total, noun, what)
        else:
            found, due = told_apart(mean, chances @ values)
            message = f"{plural(noun)} {self.template.format(found)} on average, not {due}"
        shown = np.flatnonzero((total * chances > 0.01) | (histogram > 0))
        part = slice(shown[0], shown[-1] + 1)
        title = f"{plural(noun)} that {self.template.format('so many')}"
        expected, name = total * chances[part], _counting_from(shown[0])
        plot = bars(title[0].upper() + title[1:], self.label, histogram[part], expected, name)
        log10_p = pvalues.best_of(min(worst.log10_p, of_sum), 2)
        return Outcome(self.label, mean, log10_p=log10_p, message=message, plot=plot)


def _counting_from(first: int) -> Callable[[int], str]:
    return lambda index: str(first + index)


def fixed_point_chances(n: int) -> np.ndarray:
    """Of the items that a shuffle of n leaves in place, up to 40."""
    inverse_factorials = 1 / special.factorial(np.arange(min(n, 80) + 1))
    deranged = np.cumsum(inverse_factorials * (-1.0) ** np.arange(inverse_factorials.size))
    counts = np.arange(min(n, 40) + 1)
    return inverse_factorials[counts] * deranged[np.minimum(n - counts, deranged.size - 1)]


def overlap_chances(n: int, first: int, second: int) -> np.ndarray:
    """The hypergeometric law of the items that two sets share, by the ratios of its terms."""
    least, most = max(first + second - n, 0), min(first, second)
    shared = np.arange(least, most, dtype=np.float64)
    ratios = (first - shared) * (second - shared) / (shared + 1) / (n - first - second + shared + 1)
    return np.append(np.zeros(least), special.softmax(np.append(0, np.cumsum(np.log(ratios)))))


def binomial_chances(trials: int, chance: float) -> np.ndarray:
    counts = np.arange(trials + 1)
    ways = -special.betaln(counts + 1, trials - counts + 1)
    return special.softmax(ways + counts * special.logit(chance))
