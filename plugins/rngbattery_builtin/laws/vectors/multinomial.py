"""The multinomial law.

Given the counts before it, each count is binomial. A uniform point within that binomial's step of
the CDF is exactly uniform, and on a normal scale it is the score.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rngbattery import UsageError
from rngbattery.plugin import SourceInfo, integer_parameter
from rngbattery_builtin.laws.vectors.base import Gauge, VectorLaw, numbers
from rngbattery_builtin.laws.vectors.blur import Blur, Intervals
from rngbattery_builtin.laws.vectors.quantities import alike, independent, of_law

_MOST_TRIALS = 10**15  # Sums of counts are exact in float64.
_WIDE = 300  # From this variance on the CDF is slow, and a series is close enough.


class Multinomial(VectorLaw):
    name = "multinomial"
    description = "the counts of n trials that each fall in one of several categories"
    example = "multinomial:n=20,p=[0.5,0.3,0.15,0.05]"
    parameters = ("n", "p")
    cells = "integers"

    def __init__(self, n: int, p: ArrayLike) -> None:
        trials = float(numbers("n", n, 0))
        self.n = integer_parameter("n", int(trials) if trials % 1 == 0 else n, 1, _MOST_TRIALS)
        self.p = numbers("p", p, 1)
        if self.p.min() < -1e-6 or abs(self.p.sum() - 1) > 1e-6:
            raise UsageError("p must be probabilities that add up to 1")
        if np.count_nonzero(self.p > 0) < 2:
            raise UsageError("p must give two or more categories a chance")
        self.p = np.maximum(self.p, 0) / np.maximum(self.p, 0).sum()
        self.shape, self.given = self.p.shape, (self.n, self.p)

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        return rng.multinomial(self.n, self.p, size)

    def make_gauge(self, source: SourceInfo) -> Gauge:
        return _MultinomialGauge(self.n, self.p, Blur(source, 1))


class _MultinomialGauge(Gauge):
    dependence = "depend on each other in a way that their total does not explain"

    def __init__(self, n: int, p: np.ndarray, blur: Blur) -> None:
        from scipy import stats

        super().__init__(blur)
        self._n, self._p = n, p
        self.columns = columns = np.flatnonzero(p)
        distinct, kinds = np.unique(p[columns], return_inverse=True)
        marginal = stats.binom(float(n), distinct[:, None])
        self.coordinates = of_law("counts", lambda i: f"count {columns[i]}", marginal, kinds)
        # With the rarest first, the trials that are left vary least, and so take few CDF values.
        order = columns[np.argsort(p[columns], kind="stable")]
        self._order, self._shares = order[:-1], (p[order] / np.cumsum(p[order][::-1])[::-1])[:-1]
        self.scores = independent(lambda i: f"count {order[i]}", alike(order.size - 1))

    def errors(self, values: np.ndarray) -> np.ndarray:
        return np.zeros(values.shape)

    def impossible(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        return {
            "hold a count that is negative or not whole": (np.abs(np.rint(rows)) != rows).any(1),
            f"do not add up to {self._n:,}": rows @ np.ones(self._p.size) != self._n,
            "count a category of probability 0": rows[:, self._p == 0].any(axis=1),
        }

    def measure(self, rows: np.ndarray, rng: np.random.Generator) -> list[Intervals]:
        counts = rows[:, self._order]
        left = self._n - np.cumsum(counts, axis=1) + counts
        shares, places = np.broadcast_to(self._shares, counts.shape), rng.random(counts.shape)
        variances = left * shares * (1 - shares)
        scores = (counts + places - 0.5 - left * shares) / np.sqrt(variances)
        # Cornish and Fisher's series, whose next terms are within this error.
        errors = (1 + np.abs(scores * scores * scores)) / (4 * variances)
        scores -= (1 - 2 * shares) / np.sqrt(variances) * (scores**2 - 1) / 6
        exact = np.nonzero((variances < _WIDE) | (errors > 0.1))
        below, steps = self._binomial(counts[exact], left[exact], exact[1])
        scores[exact] = special.ndtri(np.minimum(below + places[exact] * steps, 1))
        errors[exact] = 0
        return [Intervals.around(scores, errors)]

    def _binomial(
        self, counts: np.ndarray, trials: np.ndarray, columns: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """P(X < count) and P(X = count), worked out once for each case."""
        keys = (columns * (trials.max(initial=0) + 1) + trials) * (
            counts.max(initial=0) + 1
        ) + counts
        keys = keys if keys.max(initial=0) < 2**53 else np.arange(keys.size)
        distinct, cases = np.unique(keys, return_inverse=True)
        examples = np.empty(distinct.size, np.intp)
        examples[cases] = np.arange(cases.size)
        k, n, p = counts[examples], trials[examples], self._shares[columns[examples]]
        from_k, beyond = (
            np.where(j > n, 0, np.where(j > 0, special.betainc(j, n - j + 1, p), 1))
            for j in (k, k + 1)
        )
        return (1 - from_k)[cases], (from_k - beyond)[cases]

    def point_chances(self) -> np.ndarray:
        return self.coordinates.chances.max(axis=1)[self.coordinates.kinds]

    def largest_chance(self) -> float:
        """The counts are independent Poisson counts, given that they add up to n."""
        means = np.append(self._n * self._p[self.columns], self._n)
        modes = np.floor(means)
        exact = special.xlogy(modes, means) - means - special.gammaln(modes + 1)
        peaks = np.where(means < 1e6, exact, -np.log(2 * np.pi * means) / 2)
        return math.exp(min(peaks[:-1].sum() - peaks[-1] + 1e-3, 0))
