"""Integrals and probabilities whose exact values are known."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngbattery._basics.errors import UsageError
from rngbattery._integration.api import DEFAULT_N, as_share_of_hits, estimate_of, options_of
from rngbattery._integration.driving import DEFAULT_GENERATOR, announced, installed_registry
from rngbattery._integration.simple_laws import Exponential, Normal
from rngbattery._model.integral.arguments import Bounds, Function, Laws, Proposal
from rngbattery._model.integral.estimate import Estimate
from rngbattery._model.integral.measure import Measure, box, law_measure, proposal_measure
from rngbattery._plugins.registry import Registry

_PAIRS = 30
_CORRELATION = 0.3


@dataclass(frozen=True)
class Problem:
    """`f` over `bounds` or under `law`, with the `options` that its methods get by default."""

    name: str
    description: str
    f: Function
    exact: float | None = None
    bounds: Bounds | None = None
    law: Laws | None = None
    options: dict[str, object] = dataclasses.field(default_factory=dict)
    hit_value: float | None = None  # Set if every plain draw is either 0 or this.

    def estimate(
        self,
        n: int = DEFAULT_N,
        method: str = "plain",
        seed: int | None = None,
        *,
        generator: str = DEFAULT_GENERATOR,
        registry: Registry | None = None,
        **options: object,
    ) -> Estimate:
        """As `rngbattery.integrate`."""
        taken = options_of(method, registry)
        options = {name: value for name, value in self.options.items() if name in taken} | options
        measure = self._measure(registry or installed_registry())
        estimate = estimate_of(self.f, measure, n, method, seed, generator, registry, options)
        if self.hit_value is not None and "log_density" not in taken:
            estimate = as_share_of_hits(estimate, self.hit_value)
        return announced(estimate)

    def on_cube(self, importance: bool = False) -> tuple[int, Callable[[np.ndarray], np.ndarray]]:
        """A dimension, and a function whose mean over that unit cube is the answer."""
        target = self._measure(None)
        if importance and "proposal" not in self.options:
            raise UsageError(f"the problem {self.name} has no proposal")
        sampler = proposal_measure(self.options["proposal"], target, None) if importance else target

        def values(cube: np.ndarray) -> np.ndarray:
            points, weights = sampler.from_cube(cube)
            if importance:
                weights = np.exp(target.log_mass(points) - sampler.log_pdf(points))
            return np.multiply(self.f(points), weights)

        return target.dimension, values

    def _measure(self, registry: Registry | None) -> Measure:
        return box(self.bounds) if self.law is None else law_measure(self.law, registry)


def named_problems() -> dict[str, Problem]:
    """The built-in problems, by name."""
    unit, normal = (0, 1), Normal()
    problems = [
        Problem(
            "gaussian",
            "exp(-x^2) on [0,1]",
            lambda x: np.exp(-(x[:, 0] ** 2)),
            math.sqrt(math.pi) / 2 * math.erf(1),
            [unit],
            options=_aids(Exponential(1, 0, 1), lambda x: x[:, 0] ** 2, 1 / 3),
        ),
        Problem(
            "wide_gaussian",
            "exp(-x^2/2) on [0,1]",
            lambda x: np.exp(-(x[:, 0] ** 2) / 2),
            math.sqrt(math.pi / 2) * math.erf(math.sqrt(0.5)),
            [unit],
            options=_aids(Exponential(0.5, 0, 1), lambda x: x[:, 0] ** 2, 1 / 3),
        ),
        Problem(
            "exp_cos",
            "exp(x) cos(y) on [0,1]^2",
            lambda x: np.exp(x[:, 0]) * np.cos(x[:, 1]),
            math.expm1(1) * math.sin(1),
            [unit, unit],
            options=_aids(
                [Exponential(-1, 0, 1), Exponential(0.5, 0, 1)],
                lambda x: x[:, 0] - x[:, 1] ** 2 / 2,
                1 / 3,
            ),
        ),
        Problem(
            "cos_sqrt",
            "cos(sqrt(xy)) on [0,5] x [0,4]",
            lambda x: np.cos(np.sqrt(x[:, 0] * x[:, 1])),
            math.fsum(_cosine_term(k) * 20 ** (k + 1) / (k + 1) ** 2 for k in range(30)),
            [(0, 5), (0, 4)],
            options=_aids(
                [Exponential(-0.1, 0, 5), Exponential(-0.1, 0, 4)],
                lambda x: np.sqrt(x[:, 0] * x[:, 1]),
                4 / 9 * 20**1.5,
            ),
        ),
        Problem(
            "damped_cos",
            "exp(-y^2) cos(sqrt(xy)) on [0,1] x [0,inf)",
            lambda x: np.exp(-(x[:, 1] ** 2)) * np.cos(np.sqrt(x[:, 0] * x[:, 1])),
            math.fsum(_cosine_term(k) * math.gamma((k + 1) / 2) / (2 * k + 2) for k in range(30)),
            [unit, (0, math.inf)],
            options=_aids([None, Exponential(1, 0, math.inf)], lambda x: np.exp(-x[:, 1]), 1),
        ),
        Problem(
            "peak",
            "exp(-2 |x-5|) on [0,10]",
            lambda x: np.exp(-2 * np.abs(x[:, 0] - 5)),
            -math.expm1(-10),
            [(0, 10)],
            options=_aids(Normal(5), lambda x: 1 / (1 + (x[:, 0] - 5) ** 2), 2 * math.atan(5)),
        ),
        Problem(
            "pi",
            "the area of the unit circle in [-1,1]^2",
            lambda x: x[:, 0] ** 2 + x[:, 1] ** 2 < 1,
            math.pi,
            [(-1, 1), (-1, 1)],
            options=_aids(Normal(0, 0.55), lambda x: x[:, 0] ** 2 + x[:, 1] ** 2, 8 / 3),
            hit_value=4.0,
        ),
        Problem(
            "normal_interval",
            "P(-1 < X < 0) for a standard normal X",
            lambda x: (x[:, 0] > -1) & (x[:, 0] < 0),
            math.erf(math.sqrt(0.5)) / 2,
            law=normal,
            options=_aids(Exponential(-0.5, -1, 0), lambda x: x[:, 0] < 0, 0.5),
            hit_value=1.0,
        ),
        Problem(
            "parabola",
            "P(Y < X^2) for independent standard normals",
            lambda x: x[:, 1] < x[:, 0] ** 2,
            _below_parabola(),
            law=[normal, normal],
            options=_aids([Normal(0, 1.2), Normal(-0.3)], lambda x: x[:, 1], 0),
            hit_value=1.0,
        ),
        Problem(
            "correlation",
            f"P(sample correlation > {_CORRELATION}) in {_PAIRS} independent normal pairs",
            lambda x: _correlations(x) > _CORRELATION,
            # The square of the correlation follows Beta(1/2, (pairs - 2)/2).
            float(special.betaincc(0.5, _PAIRS / 2 - 1, _CORRELATION**2)) / 2,
            law=[normal] * (2 * _PAIRS),
            options={"control": _correlations, "control_mean": 0},
            hit_value=1.0,
        ),
    ]
    return {problem.name: problem for problem in problems}


def _aids(proposal: Proposal, control: Function, control_mean: float) -> dict[str, object]:
    return {"proposal": proposal, "control": control, "control_mean": control_mean}


def _cosine_term(k: int) -> float:
    """The coefficient of t^k in cos(sqrt(t))."""
    return (-1) ** k / math.factorial(2 * k)


def _below_parabola() -> float:
    # On the whole line the trapezoid rule converges geometrically for an analytic integrand.
    x = np.arange(-160, 161) / 16
    return math.fsum(np.exp(Normal().logpdf(x)) * special.ndtr(x * x)) / 16


def _correlations(points: np.ndarray) -> np.ndarray:
    x, y = (half - half.mean(axis=1, keepdims=True) for half in (points[:, ::2], points[:, 1::2]))
    # A stuck generator has no spread, and is then uncorrelated.
    return np.vecdot(x, y) / np.sqrt(np.maximum(np.vecdot(x, x) * np.vecdot(y, y), 1e-300))
