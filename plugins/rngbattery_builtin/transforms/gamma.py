"""The gamma and beta laws."""

from typing import Any

import numpy as np
from scipy import special

from rngbattery import UsageError
from rngbattery.plugin import Transform, Uniforms, integer_parameter
from rngbattery_builtin.transforms.base import (
    MAX_WIDTH,
    Quantiles,
    Rejection,
    TupleTransform,
    positive_parameter,
    scipy_law,
)


class _Gamma(Transform):
    def __init__(self, shape: float = 2.5, scale: float = 1) -> None:
        self.shape = positive_parameter("shape", shape)
        self.scale = positive_parameter("scale", scale)

    def law(self) -> Any:
        return scipy_law("gamma", self.shape, scale=self.scale)

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        return self.scale * special.gammaincinv(self.shape, levels), levels


class GammaSum(_Gamma, TupleTransform):
    name = "gamma_sum"
    description = "gamma of whole shape, as a sum of exponentials"

    def __init__(self, shape: int = 3, scale: float = 1) -> None:
        self.width = integer_parameter("shape", shape, 1, MAX_WIDTH)
        super().__init__(shape, scale)

    def from_tuples(self, tuples: np.ndarray) -> np.ndarray:
        return -self.scale * np.einsum("ij->i", np.log(tuples))


class Gamma(_Gamma, Rejection):
    """Proposes d (1 + z / sqrt(9 d))^3 for a normal z, with d = shape - 1/3. A shape below 1 is
    raised by 1, and the draw is multiplied by U^(1/shape).
    """

    name = "gamma"
    description = "gamma of any shape, by Marsaglia and Tsang's rejection method"

    def trials(self, uniforms: Uniforms, count: int) -> np.ndarray:
        raised = self.shape < 1
        tuples = uniforms((2 + raised) * count).reshape(count, -1)
        d = self.shape + raised - 1 / 3
        normal = special.ndtri(tuples[:, 0])
        step = normal / np.sqrt(9 * d)
        growth = step * (3 + step * (3 + step))  # The cube less 1, exact at a huge shape too.
        with np.errstate(invalid="ignore", divide="ignore"):  # A cube below 0 is rejected.
            accepted = np.log(tuples[:, 1]) < normal**2 / 2 + d * (3 * np.log1p(step) - growth)
        root = 1 + step.compress(accepted)
        draws = self.scale * d * root * root * root
        return draws * tuples[accepted, 2] ** (1 / self.shape) if raised else draws


class Beta(Rejection):
    name = "beta"
    description = "beta with a, b >= 1, by rejection under the uniform"

    def __init__(self, a: float = 5, b: float = 2) -> None:
        self.a, self.b = positive_parameter("a", a), positive_parameter("b", b)
        if min(a, b) < 1:
            raise UsageError(
                "with a or b below 1 the beta density is unbounded, so no uniform covers it: "
                f"use inverse_cdf:dist=beta,a={a},b={b}"
            )
        mode = (a - 1) / (a + b - 2) if a + b > 2 else 0.5
        self._log_peak = special.xlogy(a - 1, mode) + special.xlog1py(b - 1, -mode)

    def trials(self, uniforms: Uniforms, count: int) -> np.ndarray:
        proposal, judge = uniforms(2 * count).reshape(count, 2).T
        log_density = (self.a - 1) * np.log(proposal) + (self.b - 1) * np.log1p(-proposal)
        return proposal.compress(np.log(judge) <= log_density - self._log_peak)

    def law(self) -> Any:
        return scipy_law("beta", self.a, self.b)

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        return special.betaincinv(self.a, self.b, levels), levels
