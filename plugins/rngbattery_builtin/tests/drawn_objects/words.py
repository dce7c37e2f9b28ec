"""Counts and shares, as findings state them."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Outcome, Plot, Series

TELLING = 30  # A count that expects fewer shows no bias worth stating.
_MOST_BARS = 64
_MOST_ROWS = 64


def plural(noun: str) -> str:
    return f"{noun}es" if noun.endswith(("ch", "s", "x")) else f"{noun}s"


def told_apart(first: float, second: float, extra: int = 0) -> tuple[str, str]:
    """Two numbers, with enough digits to show how they differ."""
    gap, size = abs(first - second), max(abs(first), abs(second))
    digits = 2 + extra + (min(int(math.log10(size / gap) + 0.3), 12) if 0 < gap < math.inf else 0)
    return _rounded(first, digits), _rounded(second, digits)


def _rounded(number: float, digits: int) -> str:
    return f"{number:,.0f}" if 10 ** (digits - 1) <= abs(number) < 1e15 else f"{number:.{digits}g}"


def amount(number: float) -> str:
    return _rounded(number, 2)


def share_of(seen: float, expected: float, total: float, noun: str, verb: str = "") -> str:
    """Such as "2.6% of shuffles, not 1.9%", or counts where those shares would be tiny."""
    nouns = f"{plural(noun)} {verb}".rstrip()
    if min(seen, expected) < total / 10**4:
        return f"{seen:,.0f} of {total:,.0f} {nouns}, where chance gives {amount(expected)}"
    found, due = told_apart(100 * seen / total, 100 * expected / total)
    return f"{found}% of {nouns}, not {due}%"


def span(start: int, stop: int, noun: str, spell: Callable[[int], str] = str) -> str:
    if stop - start == 1:
        return f"{noun} {spell(start)}"
    return f"{plural(noun)} {spell(start)} to {spell(stop - 1)}"


def fit_outcome(label: str, fit: pvalues.Fit, counts: str, worst: Outcome) -> Outcome:
    """Pearson's sum over `counts`, with the finding of their `worst` as its example."""
    message = f"{counts} have chi-squared {fit.statistic:,.1f}, where chance gives about {fit.df:,}"
    return Outcome(
        label,
        fit.statistic,
        log10_p=fit.log10_p,
        too_good_log10_p=fit.too_good_log10_p,
        message=f"{worst.message}; {message}" if fit.statistic > fit.df else message,
        plot=worst.plot,
    )


def threshold_z(log10_threshold: float, looked_at: int) -> float:
    """The standard deviations at which one of so many counts fails."""
    return -float(special.ndtri_exp(log10_threshold * math.log(10) - math.log(2 * looked_at)))


def visible(what: str, trials: float, chance: float, looked_at: int) -> Callable[[float], str]:
    """The sentence for a pass: the bias that would put one of `looked_at` counts at the limit."""

    def sentence(log10_threshold: float) -> str:
        z = threshold_z(log10_threshold, looked_at)
        mean = trials * chance
        bias = (z * math.sqrt(mean * abs(1 - chance)) + abs(1 - 2 * chance) * z**2 / 6) / mean
        if bias * min(chance, 0.5) >= 0.5:
            return f"So few draws show only a gross bias in {what}."
        return f"A bias of about {amount(100 * bias)}% in {what} shows in half of such runs."

    return sentence


def bars(
    title: str, x_label: str, seen: np.ndarray, expected: np.ndarray, spell: Callable[[int], str]
) -> Plot:
    """Counts beside those expected, in groups of neighbours if they are many."""
    starts = np.arange(0, seen.size, -(-seen.size // _MOST_BARS))
    x = np.arange(starts.size)
    series = [
        Series("seen", x, np.add.reduceat(seen, starts), "bars"),
        Series("expected", x, np.add.reduceat(expected, starts), "reference"),
    ]
    return Plot(title, x_label, "count", series, x_names=[spell(i) for i in starts.tolist()])


def heat_map(
    title: str,
    deviations: np.ndarray,
    rows: tuple[str, Callable[[int], str]],
    columns: tuple[str, Callable[[int], str]],
) -> Plot:
    """`rows` and `columns` each hold the axis's label, and a function that names an index."""
    names = []
    for axis, (_, spell) in enumerate([rows, columns]):
        starts = np.arange(0, deviations.shape[axis], -(-deviations.shape[axis] // _MOST_ROWS))
        highest, lowest = (f.reduceat(deviations, starts, axis) for f in (np.maximum, np.minimum))
        deviations = np.where(highest >= -lowest, highest, lowest)
        names.append([spell(i) for i in starts.tolist()])
    grid = deviations.round(1)
    return Plot(title, columns[0], rows[0], grid=grid, x_names=names[1], y_names=names[0])


def deviations(
    seen: np.ndarray, expected: np.ndarray | float, variance: np.ndarray | float
) -> np.ndarray:
    return (seen - expected) / np.sqrt(np.maximum(variance, 0.25))
