"""Importance sampling: draws from a proposal q, each weighted by the target's density over q.

Weights are formed from logarithms. The effective sample size is that of the terms |f| w, since
an ideal proposal makes those equal while the weights alone may differ widely.
"""

import math
from typing import Any

import numpy as np

from rngbattery import Estimate
from rngbattery.plugin import Estimator, Integral, Moments
from rngbattery_builtin.estimators.weights import Sampler


class Importance(Estimator):
    name = "importance"
    description = "weighted draws from a proposal"

    def __init__(self, proposal: Any) -> None:
        self._proposal = proposal

    def estimate(self, integral: Integral, n: int) -> Estimate:
        def log_size(points: np.ndarray) -> np.ndarray:
            return np.log(np.abs(integral.probe(integral.f, points, "the integrand")))

        sampler = Sampler(integral, self._proposal, log_size, n)
        terms, sizes = Moments(), Moments()
        for size in integral.batches(n):
            points, log_weights = sampler.draw(size)
            values = integral.at(points)
            magnitudes = np.zeros(size)  # A draw outside the support counts as 0.
            np.exp(np.log(np.abs(values)) + log_weights, out=magnitudes[: values.size])
            sizes.add(magnitudes)
            magnitudes[: values.size] *= np.sign(values)
            terms.add(magnitudes)

        effective_size, doubts = 0.0, terms.warnings()
        if sizes.mean:
            effective_size = n / (1 + (sizes.deviation / sizes.mean) ** 2 * (n - 1) / n)
            doubts = sampler.warnings(math.log(sizes.mean), effective_size) or tuple(
                f"a few weights dominate: {doubt}" for doubt in doubts
            )
        return terms.estimate(
            effective_sample_size=effective_size,
            warnings=doubts,
            details={"probes": sampler.probes},
        )
