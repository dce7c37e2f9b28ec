"""Tail bounds for counts in draws whose parts depend on each other. All give log10 of a p-value."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Law, NotEnoughData

_FEWEST_DRAWS, _FEWEST_NUMBERS = 10, 1000
_LN10 = math.log(10)
_MOST_WINDOWS = 2048

Summary = TypeVar("Summary")
Amounts = np.ndarray | float


class Worst(NamedTuple):
    """The least likely of several counts. The p-value allows for their number."""

    log10_p: float
    where: int
    seen: float
    expected: float


def enough(summary: Summary | None, law: Law, count: Callable[[Summary], int]) -> Summary:
    """The summary, or NotEnoughData unless it counts ten draws, or fewer that are large."""
    fewest = min(_FEWEST_DRAWS, -(-_FEWEST_NUMBERS // law.width))
    if summary is None or count(summary) < fewest:
        raise NotEnoughData(fewest)
    return summary


def worst_count(
    seen: np.ndarray,
    trials: Amounts,
    chance: Amounts,
    variance: Amounts | None = None,
    exact: bool = True,
) -> Worst:
    """For counts that are binomial, or any sum of `trials` independent 0s and 1s with that mean.

    Such a sum, as a hypergeometric count is, has tails within the binomial's (Hoeffding, 1956), and
    within Bennett's bound for its own `variance`. Without `exact` only Chernoff's bound is used,
    which also holds for negatively associated 0s and 1s.
    """
    mean = trials * chance
    spread = mean * (1 - chance) + 1e-250
    variance = spread if variance is None else variance + 1e-3
    # Logarithms are slow. This bounds each exponent from above, and so rules out most counts.
    bounds = ((seen - mean) ** 2 / np.minimum(spread, 2 * variance)).ravel()
    columns = np.broadcast_arrays(seen, trials, chance, variance)
    least = _exponents(*(column.flat[[bounds.argmax()]] for column in columns))[0]
    suspects = np.flatnonzero(bounds >= min(least, bounds.max()))
    exponents = _exponents(*(column.flat[suspects] for column in columns))
    where = int(suspects[exponents.argmax()])
    count, tries, share, _ = (column.flat[where] for column in columns)
    log10_p = pvalues.best_of(-exponents.max() / _LN10, 2)
    if exact:
        log10_p = min(log10_p, pvalues.binomial(count, tries, share))
    return Worst(pvalues.best_of(log10_p, seen.size), where, count, tries * share)


def _exponents(
    seen: np.ndarray, trials: np.ndarray, chance: np.ndarray, variance: np.ndarray
) -> np.ndarray:
    """The larger of Chernoff's exponent and Bennett's."""
    mean = trials * chance
    chernoff = special.rel_entr(seen, mean) + special.rel_entr(trials - seen, trials - mean)
    return np.maximum(chernoff, special.kl_div(variance + abs(seen - mean), variance))


def worst_overlap(seen: np.ndarray, draws: int, n: int, first: Amounts, second: Amounts) -> Worst:
    """For the items that a set of size `first` shares with a random one of size `second`."""
    a, b = np.broadcast_arrays(np.asarray(first, np.float64), np.asarray(second, np.float64))
    variance = draws * a * b * (n - a) * (n - b) / (float(n) ** 2 * (n - 1))
    return worst_count(seen, draws * np.minimum(a, b), np.maximum(a, b) / n, variance)


def worst_poisson(seen: np.ndarray, mean: float) -> Worst:
    """For counts whose generating function is at most that of a Poisson count with this mean."""
    exponents = special.kl_div(seen, mean)
    where = int(exponents.argmax())
    return Worst(
        pvalues.best_of(-exponents[where] / _LN10, 2 * seen.size), where, seen[where], mean
    )


def bennett(deviation: float, variance: float) -> float:
    """Two-sided, for a sum of independent terms that each lie within 1 of their mean."""
    return pvalues.best_of(-special.kl_div(variance + abs(deviation), variance) / _LN10, 2)


def chernoff_sum(counts: np.ndarray, chances: np.ndarray) -> float:
    """Two-sided, for the sum of independent draws on 0, 1, 2..., given as a histogram."""
    values = np.flatnonzero(chances)
    offsets = values - counts @ np.arange(counts.size) / counts.sum()
    logs, tilt = np.log(chances[values] / chances.sum()), 0.0
    best = 0.0
    for _ in range(30):  # Newton's method. Any tilt gives a bound, so it need not converge.
        tilted = logs + tilt * offsets
        weights = np.exp(tilted - tilted.max())
        best = min(best, tilted.max() + math.log(weights.sum()))
        mean = weights @ offsets / weights.sum()
        step = mean / max(weights @ (offsets - mean) ** 2 / weights.sum(), 1e-300)
        if abs(step) < 1e-9:
            break
        tilt -= min(max(step, -1), 1)
    return pvalues.best_of(counts.sum() * best / _LN10, 2)


def occupancy(
    seen: int, draws: int, chances: np.ndarray, copies: Amounts = 1, empty: bool = False
) -> Worst:
    """Two-sided, for the draws that repeat an outcome, or the outcomes that stay `empty`.

    `copies` outcomes have each of the chances. Their counts are negatively associated, so
    Chernoff's bound holds as if they were independent binomials.
    """
    absent = np.exp(draws * np.log1p(-chances))
    present = -np.expm1(draws * np.log1p(-chances))
    mean = float(np.sum(copies * (absent if empty else draws * chances - present)))
    if mean <= 0:
        return Worst(0.0, 0, seen, 0.0)
    best = 0.0
    for tilt in math.log(max(seen, 0.01) / mean) * np.array([0.4, 0.6, 0.8, 1, 1.4]):
        if empty:
            logs = np.log1p(absent * math.expm1(tilt))
        else:
            with np.errstate(over="ignore"):
                rise = np.expm1(draws * np.log1p(chances * math.expm1(tilt)))
            logs = np.log1p(math.exp(-tilt) * (rise + present) - present)
        best = min(best, float(np.sum(copies * logs)) - tilt * seen)
    return Worst(pvalues.best_of(best / _LN10, 2), 0, seen, mean)


def table_fit(seen: np.ndarray, expected: np.ndarray, df: int, scale: float = 1) -> pvalues.Fit:
    """For a table whose Pearson sum, times `scale`, is chi-squared. Cells must expect 10 or more.

    As in `pvalues.chi_squared_fit`, the far tail is raised to that of the likelihood ratio. It is
    then multiplied by 5, since the cells of a small table of shuffles rise together.
    """
    inverse = np.broadcast_to(1 / expected, seen.shape)
    statistic = scale * float(np.sum((seen - expected) ** 2 * inverse))
    # Small counts add to the variance of the sum.
    shrunk = df + (statistic - df) / math.sqrt(1 + scale * inverse.mean() / 2)
    log10_p = pvalues.chi_squared_upper(shrunk, df)
    if log10_p < -2:
        deviance = 2 * special.kl_div(seen, expected) / (1 + inverse / 6 + inverse**2 / 3)
        radius = math.sqrt(scale * deviance.sum()) - math.sqrt(scale * inverse.max())
        tail = pvalues.best_of(pvalues.chi_squared_upper(max(radius, 0) ** 2, df), 5)
        log10_p = max(log10_p, min(-2, tail))
    too_good = pvalues.chi_squared_lower(statistic + scale * float(inverse.sum()) / 2, df)
    return pvalues.Fit(statistic, df, log10_p, too_good)


@functools.lru_cache(8)
def windows(cells: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Families of starts and stops: single cells, the first so many, and ever wider windows."""
    singles = np.arange(cells), np.arange(1, cells + 1)
    if cells < 4:
        return [singles]
    stops = np.arange(2, cells - 1)
    if cells > _MOST_WINDOWS:
        near = np.geomspace(2, cells // 2, _MOST_WINDOWS // 4).astype(np.int64)
        stops = np.unique([near, cells - near])
    widths = [2**power for power in range(1, cells.bit_length() - 1)]
    starts = [np.arange(0, cells - w + 1, w // 2) for w in widths if w * _MOST_WINDOWS >= cells]
    wide = np.concatenate(starts), np.concatenate([each + 2 * each[1] for each in starts])
    return [singles, (np.zeros_like(stops), stops), wide]


def summed(counts: np.ndarray, starts: np.ndarray, stops: np.ndarray, axis: int = 0) -> np.ndarray:
    """The sums over windows, along one axis."""
    running = np.cumsum(counts, axis)
    return running.take(stops - 1, axis) - running.take(starts, axis) + counts.take(starts, axis)


def worst_window(counts: np.ndarray, chances: np.ndarray) -> tuple[Worst, int, int]:
    """For multinomial counts: the least likely window, with its start and stop."""
    found = []
    for starts, stops in windows(counts.size):
        seen, shares = counts, chances
        if stops[0] > 1:
            # A running sum loses what is small beside it.
            least = (stops - starts) * 2.0**-52
            seen = summed(counts, starts, stops)
            shares = np.clip(summed(chances, starts, stops), least, 1 - least)
        worst = worst_count(seen, counts.sum(), np.minimum(shares, 1))
        found.append((worst, int(starts[worst.where]), int(stops[worst.where])))
    log10_p = pvalues.best_of(min(worst.log10_p for worst, _, _ in found), len(found))
    worst, start, stop = found[plainest([worst.log10_p for worst, _, _ in found])]
    return worst._replace(log10_p=log10_p), start, stop


def plainest(log10_ps: list[float], share: float = 0.7) -> int:
    """Which finding to quote: the first with a good share of the strongest one's evidence."""
    return next(i for i, each in enumerate(log10_ps) if each <= share * min(log10_ps))
