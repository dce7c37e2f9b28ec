"""Laws on finitely many values."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from rngbattery import UsageError
from rngbattery.plugin import integer_parameter
from rngbattery_builtin.transforms.base import (
    MAX_WIDTH,
    Quantiles,
    TupleTransform,
    real_parameter,
    scipy_law,
)

_MAX_TRIALS = 2**32  # The table of the CDF grows as the square root.


class _Tabled(TupleTransform):
    """Inversion in a table of rising values and their CDF, which ends at 1."""

    values: np.ndarray
    cumulative: np.ndarray

    def from_tuples(self, tuples: np.ndarray) -> np.ndarray:
        return self.values[np.searchsorted(self.cumulative, tuples[:, 0])]

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        places = np.searchsorted(self.cumulative, levels)
        return self.values[places], self.cumulative[places]


class Finite(_Tabled):
    name = "finite"
    description = "any finite law, from weights and their values (by default 0, 1, 2...)"

    def __init__(
        self, weights: Sequence[float] = (1, 2, 3, 4), values: Sequence[float] | None = None
    ) -> None:
        shares = np.array([real_parameter("a weight", w, 0) for w in np.ravel(weights).tolist()])
        if not shares.any():
            raise UsageError("at least one weight must be above 0")
        outcomes = np.arange(shares.size) if values is None else np.ravel(values)
        numeric = outcomes.dtype.kind in "iuf" and np.isfinite(outcomes).all()
        if outcomes.size != shares.size or not numeric:
            raise UsageError(f"values must be {shares.size} finite numbers, one for each weight")
        self.values, places = np.unique(outcomes[shares > 0], return_inverse=True)
        totals = np.bincount(places, shares[shares > 0] / shares.max())
        self.probabilities = totals / totals.sum()
        self.cumulative = np.append(np.cumsum(self.probabilities)[:-1], 1)

    def law(self) -> Any:
        return scipy_law("rv_discrete", name="finite", values=(self.values, self.probabilities))()


class Binomial(_Tabled):
    name = "binomial"
    description = "binomial, by inversion"

    def __init__(self, n: int = 10, p: float = 0.3) -> None:
        self.n, self.p = integer_parameter("n", n, 0, _MAX_TRIALS), real_parameter("p", p, 0, 1)
        mean = self.n * self.p
        reach = 9 * math.sqrt(mean * (1 - self.p)) + 30  # Leaves out less than 2^-54 each side.
        self.values = np.arange(max(int(mean - reach), 0), min(int(mean + reach), self.n) + 1)
        inner = self.values[:-1]
        self.cumulative = np.append(special.betaincc(inner + 1, self.n - inner, self.p), 1)

    def law(self) -> Any:
        return scipy_law("binom", self.n, self.p)


class BinomialSum(Binomial):
    name = "binomial_sum"
    description = "binomial, as a sum of n Bernoulli trials"

    def __init__(self, n: int = 10, p: float = 0.3) -> None:
        self.width = integer_parameter("n", n, 1, MAX_WIDTH)
        super().__init__(n, p)

    def from_tuples(self, tuples: np.ndarray) -> np.ndarray:
        return (tuples < self.p).sum(axis=1)


class Bernoulli(BinomialSum):
    name = "bernoulli"
    description = "1 with probability p, else 0"

    def __init__(self, p: float = 0.5) -> None:
        super().__init__(1, p)

    def law(self) -> Any:
        return scipy_law("bernoulli", self.p)
