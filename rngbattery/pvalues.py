"""Tail probabilities that hold far out. All are log10 of a p-value, so none underflows."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

__all__ = [
    "MIN_EXPECTED",
    "Fit",
    "best_of",
    "binomial",
    "binomial_lower",
    "binomial_upper",
    "chi_squared_fit",
    "chi_squared_lower",
    "chi_squared_upper",
    "iid_sum",
    "normal",
    "poisson_lower",
    "poisson_upper",
    "two_sided",
    "worst_cell",
]

MIN_EXPECTED = 10  # Thinner chi-squared cells are merged.

_LN10 = math.log(10)
_UNDERFLOW = 1e-280
_NORMAL_VARIANCE = 1e12  # Beyond, a binomial count is normal, and SciPy's exact tail loses digits.


def best_of(log10_p: float, count: float) -> float:
    """The smallest of `count` p-values, however they depend on each other (Bonferroni)."""
    return min(0.0, float(log10_p) + math.log10(count))


def two_sided(log10_lower: float, log10_upper: float) -> float:
    return best_of(min(log10_lower, log10_upper), 2)


def normal(z: float) -> float:
    """P(|Z| >= |z|) for a standard normal Z."""
    return best_of(special.log_ndtr(-abs(z)) / _LN10, 2)


def chi_squared_upper(x: float, df: float) -> float:
    a, half = df / 2, max(x, 0) / 2
    p = special.gammaincc(a, half)
    if p > _UNDERFLOW or half == math.inf:
        return math.log10(p) if p else -math.inf
    # Beyond x the density falls at least as fast as its tangent exponential.
    density = (a - 1) * math.log(half) - half - math.lgamma(a)
    return (density - math.log1p(-max(a - 1, 0) / half)) / _LN10


def chi_squared_lower(x: float, df: float) -> float:
    a, half = df / 2, max(x, 0) / 2
    p = special.gammainc(a, half)
    # At large shapes SciPy cuts its series short in this tail, and is many times too small.
    trusted = a < 1e6 or half > a - 4 * math.sqrt(a)
    if (p > _UNDERFLOW and trusted) or half == 0:
        return math.log10(p) if p else -math.inf
    return (a * math.log(half) - half - math.lgamma(a + 1) - math.log1p(-half / (a + 1))) / _LN10


def poisson_upper(count: int, mean: float) -> float:
    """P(X >= count)."""
    return chi_squared_lower(2 * mean, 2 * int(count)) if count > 0 else 0.0


def poisson_lower(count: int, mean: float) -> float:
    """P(X <= count)."""
    return chi_squared_upper(2 * mean, 2 * int(count) + 2)


def binomial_upper(count: int, trials: int, probability: float) -> float:
    """P(X >= count)."""
    count, trials = int(count), int(trials)
    if count <= 0:
        return 0.0
    if count > trials or probability <= 0:
        return -math.inf
    if (variance := trials * probability * (1 - probability)) > _NORMAL_VARIANCE:
        return special.log_ndtr((trials * probability - count + 0.5) / math.sqrt(variance)) / _LN10
    tail = special.betainc(count, trials - count + 1, probability)
    if tail > _UNDERFLOW:
        return math.log10(tail)
    ratio = (trials - count) * probability / ((count + 1) * (1 - probability))
    return _geometric_bound(count, trials, probability, ratio)


def binomial_lower(count: int, trials: int, probability: float) -> float:
    """P(X <= count)."""
    count, trials = int(count), int(trials)
    if count >= trials:
        return 0.0
    if count < 0 or probability >= 1:
        return -math.inf
    if (variance := trials * probability * (1 - probability)) > _NORMAL_VARIANCE:
        return special.log_ndtr((count + 0.5 - trials * probability) / math.sqrt(variance)) / _LN10
    tail = special.betaincc(count + 1, trials - count, probability)
    if tail > _UNDERFLOW:
        return math.log10(tail)
    ratio = count * (1 - probability) / ((trials - count + 1) * probability)
    return _geometric_bound(count, trials, probability, ratio)


def binomial(count: int, trials: int, probability: float) -> float:
    """Twice the tail that `count` lies in."""
    tail = binomial_upper if count > trials * probability else binomial_lower
    return best_of(tail(count, trials, probability), 2)


def _geometric_bound(count: int, trials: int, probability: float, ratio: float) -> float:
    """The tail from `count` outwards, whose terms shrink by `ratio` or more."""
    ways = -special.betaln(count + 1, trials - count + 1) - math.log(trials + 1)
    term = ways + count * math.log(probability) + (trials - count) * math.log1p(-probability)
    return float(term - math.log1p(-ratio)) / _LN10


def iid_sum(total: float, count: int, values: np.ndarray, probabilities: np.ndarray) -> float:
    """Two-sided, for a sum of `count` independent draws from a finite law on integer `values`.

    This is the saddlepoint (r*) tail, moved half a lattice step towards the mean. Its relative
    error falls as 1/count at any depth; use it from 100 draws on.
    """
    keep = probabilities > 0
    step = float(np.gcd.reduce(np.diff(values[keep]).astype(np.int64)))
    offset = float(total) - count * float(values @ probabilities)
    target = max(abs(offset) - step / 2, 0) / count
    centred = math.copysign(1, offset) * (values[keep] - values @ probabilities)
    weights = probabilities[keep]
    z = target * math.sqrt(count / (weights @ centred**2))
    if z < 0.5:  # r* is 0/0 at the mean, where the normal law is as good.
        return normal(z)
    top = centred.max()
    target = min(target, top - step / (2 * count))
    low, high, tilt = 0.0, math.inf, min(target / (weights @ centred**2), 1 / top)
    for _ in range(200):
        tilted = weights * np.exp(tilt * (centred - top))
        mean = tilted @ centred / tilted.sum()
        variance = tilted @ (centred - mean) ** 2 / tilted.sum()
        if abs(mean - target) < 1e-7 * target:
            break
        low, high = (tilt, high) if mean < target else (low, tilt)
        newton = tilt + (target - mean) / max(variance, 1e-300)
        tilt = min(newton, 4 * tilt) if low < newton < high else (low + high) / 2
    if tilt * top < 1:  # expm1 keeps the digits that a long run needs.
        cumulant = math.log1p(weights @ (np.expm1(tilt * centred) - tilt * centred))
    else:
        cumulant = tilt * top + math.log(tilted.sum())
    r = math.sqrt(2 * count * (tilt * target - cumulant))
    u = 2 / step * math.sinh(min(tilt * step / 2, 300)) * math.sqrt(count * variance)
    return normal(r + math.log(u / r) / r)


class Fit(NamedTuple):
    statistic: float
    df: int
    log10_p: float
    too_good_log10_p: float


def chi_squared_fit(counts: np.ndarray, probabilities: np.ndarray | None = None) -> Fit | None:
    """Pearson's test of multinomial counts (equal cells by default). None if they are too few.

    Thin cells are merged with their neighbours. Pearson's law understates the far tail, so below
    0.01 the p-value is raised to that of the likelihood ratio, corrected for small counts.
    """
    observed = np.asarray(counts, np.float64).ravel()
    shares = 1 / observed.size if probabilities is None else np.ravel(probabilities)
    expected = np.asarray(observed.sum() * shares)  # One number for equal cells, which is quicker.
    if expected.min() < MIN_EXPECTED:
        expected = expected if expected.ndim else np.full(observed.size, expected)
        starts = _merged_starts(expected)
        observed, expected = np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
    df = observed.size - 1
    if df < 1:
        return None
    excess, inverse = observed - expected, 1 / expected
    statistic = float((np.square(excess) * inverse).sum())
    log10_p = chi_squared_upper(statistic, df)
    if log10_p < -2:
        deviance = 2 * (special.xlog1py(observed, excess * inverse) - excess)
        ratio = max(float((deviance / (1 + inverse / 6 + inverse**2 / 3)).sum()), 0)
        radius = max(math.sqrt(ratio) - math.sqrt(inverse.max()), 0)
        log10_p = max(log10_p, min(-2, best_of(chi_squared_upper(radius**2, df), 2)))
    # Counts are whole numbers, so an exact fit is as likely as the cell of the lattice around it.
    too_good = chi_squared_lower(statistic + float(inverse.mean()) * observed.size / 2, df)
    return Fit(statistic, df, log10_p, too_good)


def _merged_starts(expected: np.ndarray) -> np.ndarray:
    """Where groups of neighbouring cells begin, so that each expects MIN_EXPECTED or more."""
    if expected.min() == expected.max() > 0:
        width = math.ceil(MIN_EXPECTED / expected[0])
        return np.arange(max(expected.size // width, 1)) * width
    # Thick cells count as just enough, so that their sum does not swamp the thin ones.
    before = np.zeros(expected.size + 1)
    np.add.accumulate(np.maximum(np.minimum(expected, MIN_EXPECTED), 0), out=before[1:])
    following, starts = before.searchsorted(before + MIN_EXPECTED).tolist(), [0]
    while (start := following[starts[-1]]) < len(following):
        starts.append(start)
    return np.array(starts[:-1] or [0])


def worst_cell(counts: np.ndarray, probabilities: np.ndarray | None = None) -> tuple[int, float]:
    """The least likely of multinomial counts, and its exact two-sided tail times their number."""
    observed = np.ravel(counts)
    total = int(observed.sum())
    if probabilities is None:
        shares = np.broadcast_to(1 / observed.size, observed.shape)
        suspects = [int(observed.argmax()), int(observed.argmin())]
    else:
        shares = np.ravel(probabilities)
        suspects = np.argsort(special.kl_div(observed, total * shares))[-4:].tolist()
    log10_p, cell = min((binomial(observed[i], total, shares[i]), i) for i in suspects)
    return cell, best_of(log10_p, observed.size)
