"""Tails that are exact, or are Chernoff's bound from an exact generating function, at any size.

All give log10 of a p-value. The bound is 10 to 15 times too large in the far tail, and never too
small.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from rngbattery import pvalues

THICK = 200  # From so many draws to a cell on, Pearson's limit law needs little help.

_LN10 = math.log(10)
_GOLDEN = (math.sqrt(5) - 1) / 2
_ORDINARY = 1.5  # Standard deviations, within which no bound is below 1 and none is worked out.


def chernoff(log_mgf: Callable[[float], float], excess: float, variance: float) -> float:
    """P(X >= excess) if it is positive, and else P(X <= excess), for an X of mean 0."""
    if excess**2 <= _ORDINARY**2 * variance:
        return 0.0

    def exponent(log_factor: float) -> float:
        tilt = excess / max(variance, 1e-300) * math.exp(log_factor)
        return log_mgf(tilt) - tilt * excess

    # Any tilt gives a bound, so the search need not converge.
    low, high = -5.0, 5.0
    inner = high - _GOLDEN * (high - low)
    best = exponent(inner)
    for _ in range(13):
        other = low + high - inner
        if (found := exponent(other)) < best:
            inner, other, best = other, inner, found
        low, high = (low, other) if other > inner else (other, high)
    return min(best, 0.0) / _LN10


def hypergeometric(seen: int, first: int, second: int, total: int) -> float:
    """Two-sided, for the items that a set of size `first` shares with a random one of `second`."""
    if seen * total < first * second:
        seen, second = first - seen, total - second
    counts = np.arange(seen, min(first, second, seen + 20 * math.isqrt(total) + 50) + 1)
    logs = _log_choose(first, counts) + _log_choose(total - first, second - counts)
    return pvalues.best_of((special.logsumexp(logs) - _log_choose(total, second)) / _LN10, 2)


def worst_hypergeometric(
    seen: np.ndarray, first: np.ndarray, second: np.ndarray, total: int
) -> tuple[int, float]:
    """Which of several such counts is the least likely, and its tail times their number."""
    seen, first, second = (each.ravel() for each in np.broadcast_arrays(seen, first, second))
    cells = [seen, first - seen, second - seen, total - first - second + seen]
    margins = [(a, b) for a in (first, total - first) for b in (second, total - second)]
    surprise = sum(
        special.rel_entr(c, a * b / total) for c, (a, b) in zip(cells, margins, strict=True)
    )
    log10_p, worst = min(
        (hypergeometric(int(seen[i]), int(first[i]), int(second[i]), total), i)
        for i in np.argsort(surprise)[-3:].tolist()
    )
    return worst, pvalues.best_of(log10_p, seen.size)


def _log_choose(n: int, k: np.ndarray | int) -> np.ndarray:
    return special.gammaln(n + 1) - special.gammaln(k + 1) - special.gammaln(n - k + 1)


def inversions(excess: float, counts: np.ndarray) -> float:
    """Two-sided, for the pairs that are out of order in a shuffle of values with these counts.

    Their generating function is the q-multinomial coefficient (MacMahon). `excess` is their number
    less its mean.
    """
    total = int(counts.sum())
    sizes = np.arange(1.0, total + 1)

    def of_all_less_each(terms: np.ndarray) -> float:
        sums = np.append(0, np.cumsum(terms))
        return float(sums[total] - sums[counts].sum())

    def log_mgf(tilt: float) -> float:
        x = sizes * abs(tilt)  # The logarithm of sinh(x / 2) / (x / 2).
        return of_all_less_each(x / 2 + np.log(-np.expm1(-x) / x))

    return pvalues.best_of(chernoff(log_mgf, excess, of_all_less_each(sizes**2 / 12)), 2)


def chain_sum(
    excess: float,
    variance: float,
    steps: int,
    moves: np.ndarray,
    scores: np.ndarray,
    chains: int = 1,
) -> float:
    """Two-sided, for the sum of `scores` over `steps`, shared among independent Markov `chains`.

    `moves` are the chances of going from state to state. Each chain may start anywhere.
    """

    def log_mgf(tilt: float) -> float:
        top = float((tilt * scores)[moves > 0].max())
        tilted = moves * np.exp(np.minimum(tilt * scores - top, 0))
        lengths, longer = divmod(steps, chains)
        logs = [_log_power(tilted, lengths + more) for more in (0, 1)[: 1 + bool(longer)]]
        return steps * top + (chains - longer) * logs[0] + longer * logs[-1]

    return pvalues.best_of(chernoff(log_mgf, excess, variance), 2)


def _log_power(matrix: np.ndarray, power: int) -> float:
    """The logarithm of the largest row sum of the matrix to that power."""
    sums, log_sums, log_matrix = np.ones(len(matrix)), 0.0, 0.0
    while power:
        if power & 1:
            sums = matrix @ sums + 1e-300
            sums, log_sums = sums / sums.max(), log_sums + log_matrix + math.log(sums.max())
        matrix, power = matrix @ matrix + 1e-300, power >> 1
        matrix, log_matrix = matrix / matrix.max(), 2 * log_matrix + math.log(matrix.max())
    return log_sums


def pearson(
    seen: np.ndarray, expected: np.ndarray | float, df: int, too_even: bool = False
) -> float:
    """One tail of Pearson's sum, however few draws a cell expects.

    It is exact for df + 1 equally likely cells, whose counts are independent Poisson counts given
    their total. So the generating function is one coefficient of a power, which a Fourier transform
    gives, or overstates by aliasing. A cell enters only up to a height that is beyond chance by
    itself, or it would rule that function. Any other table is given the law of as many cells with
    its harmonic mean, which has the same limit and errs on the safe side.
    """
    cells = df + 1
    total = round(cells * min(1 / float(np.mean(1 / np.asarray(expected))), THICK))
    mean = total / cells
    values = np.arange(int(mean + 13 * math.sqrt(mean)) + 40)
    logs = values * math.log(mean) - mean - special.gammaln(values + 1)
    highest = values[(values > mean) & (logs < math.log(1e-8 / cells))][0]
    ceiling = (highest - mean) ** 2 / mean
    scores = np.minimum((values - mean) ** 2 / mean, ceiling)
    centre = float(np.exp(logs) @ scores) * df / cells
    scores -= centre
    log_chance_of_total = total * math.log(total) - total - math.lgamma(total + 1)

    def log_mgf(tilt: float) -> float:
        tilted, shift = logs + tilt * scores, 0.0
        for _ in range(12):  # Centres the sum of the counts on the total. Any shift is valid.
            weights = special.softmax(tilted + shift * (values - mean))
            offset = weights @ values - mean
            variance = weights @ (values - mean - offset) ** 2
            if cells * offset**2 < 0.01 * variance:
                break
            shift -= np.clip(offset / (variance + 1e-9), -1 - abs(tilt), 1 + abs(tilt))
        shifted = tilted + shift * (values - mean)
        scale = float(special.logsumexp(shifted))
        length = int(8 * math.sqrt(total)) + 16
        folded = np.bincount(values % length, np.exp(shifted - scale), length)
        chance = np.fft.irfft(np.fft.rfft(folded) ** cells, length)[total % length]
        return cells * scale + math.log(max(chance, 0) + 1e-10) - log_chance_of_total

    excess = float(np.minimum((seen - expected) ** 2 / expected, ceiling).sum()) - cells * centre
    if (excess < 0) != too_even:
        return 0.0
    # Counts beyond `values` are left out of the function, and are rarer than the floor.
    return max(chernoff(log_mgf, excess, 2 * df), -math.inf if too_even else -25)
