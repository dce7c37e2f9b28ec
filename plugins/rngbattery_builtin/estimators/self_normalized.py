"""The mean of f under a density that is known only up to a constant.

The estimate is m = sum(w f) / sum(w). By the delta method its variance is
sum(w^2 (f - m)^2) / sum(w)^2. The effective sample size is sum(w)^2 / sum(w^2).
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from rngbattery import Estimate, InputError, UsageError
from rngbattery.plugin import Estimator, Integral, Moments
from rngbattery_builtin.estimators.weights import Sampler


class _WeightedMoments:
    """A weighted mean and variance. The total weight is kept as its logarithm."""

    def __init__(self) -> None:
        self.log_total, self.mean, self.variance = -math.inf, 0.0, 0.0

    def add(self, values: np.ndarray, log_weights: np.ndarray) -> None:
        largest = log_weights.max()
        weights = np.exp(log_weights - largest)
        total = weights.sum()
        mean = float((weights * values).sum() / total)
        variance = float((weights * (values - mean) ** 2).sum() / total)
        # Shares come from a difference of logarithms, which a huge constant in both cannot blur.
        lead = largest - self.log_total + math.log(total)
        new, old = float(1 / (1 + np.exp(-lead))), float(1 / (1 + np.exp(lead)))
        shift = mean - self.mean
        self.mean = old * self.mean + new * mean
        self.variance = old * self.variance + new * variance + old * new * shift * shift
        self.log_total = float(np.logaddexp(self.log_total, largest + math.log(total)))


class SelfNormalized(Estimator):
    name = "self_normalized"
    description = "a mean under a density known up to a constant"

    def __init__(
        self, log_density: Callable[[np.ndarray], ArrayLike], proposal: object = None
    ) -> None:
        if not callable(log_density):
            raise UsageError("log_density must be a function like the integrand")
        self._log_density, self._proposal = log_density, proposal

    def estimate(self, integral: Integral, n: int) -> Estimate:
        def log_size(points: np.ndarray) -> np.ndarray:
            return integral.probe(self._log_density, points, "log_density", log=True)

        sampler = Sampler(integral, self._proposal, log_size, n)
        by_weight, by_square = _WeightedMoments(), _WeightedMoments()
        plain, influences = Moments(), Moments()
        for size in integral.batches(n):
            points, log_weights = sampler.draw(size)
            log_weights += integral.call(self._log_density, points.copy(), "log_density", log=True)
            counted = log_weights > -np.inf
            if counted.any():
                values, log_weights = integral.at(points[counted]), log_weights[counted]
                by_weight.add(values, log_weights)
                by_square.add(values, 2 * log_weights)
                plain.add(values)
                # Each draw's pull on the estimate so far, in units that do not grow with n.
                weights = np.exp(log_weights - by_weight.log_total) * plain.count
                influences.add(weights * (values - by_weight.mean))
        if by_weight.log_total == -math.inf:
            raise InputError(f"all {n:,} weights are 0: the proposal misses the density's support")

        effective_size = math.exp(2 * by_weight.log_total - by_square.log_total)
        spread = math.hypot(math.sqrt(by_square.variance), by_square.mean - by_weight.mean)
        log_constant = by_weight.log_total - math.log(n)
        doubts = sampler.warnings(log_constant, effective_size)
        doubts = doubts or (plain if plain.is_constant else influences).warnings()
        return Estimate(
            value=by_weight.mean,
            stderr=spread / math.sqrt(effective_size),
            evaluations=n,
            degrees_of_freedom=max(effective_size - 1, 1),
            effective_sample_size=effective_size,
            grain=influences.grain,
            warnings=doubts,
            details={"log_constant": log_constant, "probes": sampler.probes},
        )
