"""Importance sampling: draws from a proposal q, each weighted by the target's density over q.

Weights are formed from logarithms. The effective sample size is that of the terms |f| w, since
an ideal proposal makes those equal while the weights alone may differ widely.
"""

import math

import numpy as np

from rngbattery import Estimate
from rngbattery.plugin import Estimator, Integral, Moments
from rngbattery_builtin.estimators.weights import Sampler


class Importance(Estimator):
    name = "importance"
    description = "weighted draws from a proposal"

    def __init__(self, proposal: object) -> None:
        self._proposal = proposal

    def estimate(self, integral: Integral, n: int) -> Estimate:
        def log_size(points: np.ndarray) -> np.ndarray:
            return np.log(np.abs(integral.probe(integral.f, points, "the integrand")))

        sampler = Sampler(integral, self._proposal, log_size, n)
        terms, sizes, unweighted = Moments(), Moments(), Moments()
        for size in integral.batches(n):
            points, log_weights = sampler.draw(size)
            values = integral.at(points)
            if unweighted.is_constant:
                unweighted.add(values)
            magnitudes = np.zeros(size)  # A draw outside the support counts as 0.
            np.exp(np.log(np.abs(values)) + log_weights, out=magnitudes[: values.size])
            sizes.add(magnitudes)
            magnitudes[: values.size] *= np.sign(values)
            terms.add(magnitudes)

        effective_size, doubts = 0.0, terms.warnings()
        if sizes.mean:
            effective_size = n / (1 + (sizes.deviation / sizes.mean) ** 2 * (n - 1) / n)
            if not terms.is_constant:
                doubts = tuple(f"a few weights dominate: {doubt}" for doubt in doubts)
            elif not unweighted.is_constant:  # The proposal is ideal.
                doubts = ()
            doubts = sampler.warnings(math.log(sizes.mean), effective_size) or doubts
        return terms.estimate(
            effective_sample_size=effective_size,
            grain=sizes.mean / n if terms.is_constant else terms.grain,
            warnings=doubts,
            details={"probes": sampler.probes},
        )
