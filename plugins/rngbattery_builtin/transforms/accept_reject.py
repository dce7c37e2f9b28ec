"""General accept-reject, in log space."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import special

from rngbattery import UsageError
from rngbattery.plugin import Transform, Uniforms, integer_parameter
from rngbattery_builtin.transforms.base import (
    HasCdf,
    Quantiles,
    Rejection,
    TupleTransform,
    positive_parameter,
    real_parameter,
)
from rngbattery_builtin.transforms.from_normals import MultivariateNormal
from rngbattery_builtin.transforms.inversion import Exponential, InverseCdf

Proposal = Transform | HasCdf | str
LogDensity = Callable[[np.ndarray], np.ndarray]

_ROUNDING = 1e-12  # An envelope that touches its target may seem exceeded by this much.


def _log_density(law: Any) -> LogDensity:
    return law.logpmf if hasattr(law, "logpmf") else law.logpdf


def _as_transform(proposal: Any) -> Transform:
    if isinstance(proposal, Transform):
        return proposal
    if type(proposal).__name__ == "multivariate_normal_frozen":
        return MultivariateNormal(proposal.mean, proposal.cov)
    return InverseCdf(Transform.frozen_law(proposal))


class AcceptReject(Rejection):
    """Draws from the density proportional to exp(`log_target`), which takes an array of points.

    `proposal` is a Transform, a scipy.stats law or its spec, or a list of these for independent
    coordinates. Everywhere log_target(x) <= log_bound + log_proposal(x) must hold, where
    `log_proposal` defaults to the proposal's own log density. `law` may declare the target.
    """

    name = "accept_reject"

    def __init__(
        self,
        log_target: LogDensity,
        proposal: Proposal | Sequence[Proposal],
        log_bound: float,
        *,
        log_proposal: LogDensity | None = None,
        law: str | HasCdf | None = None,
        patience: int = Rejection.patience,
    ) -> None:
        parts = proposal if isinstance(proposal, list | tuple) else [proposal]
        self._by_coordinate = parts is proposal
        self._parts = [_as_transform(part) for part in parts]
        if not callable(log_target) or not self._parts:
            raise UsageError("accept-reject needs a log_target function and a proposal")
        self._log_target, self._law = log_target, law
        self._log_bound = real_parameter("log_bound", log_bound)
        self.patience = integer_parameter("patience", patience, 1)
        self._log_proposal = log_proposal or self._own_log_density()
        self.width = 1 + sum(getattr(part, "width", 2) for part in self._parts)

    def _own_log_density(self) -> LogDensity:
        densities = [_log_density(part.law()) for part in self._parts]
        if not self._by_coordinate:
            return lambda points: np.atleast_1d(densities[0](points))
        return lambda points: np.sum([f(x) for f, x in zip(densities, points.T, strict=True)], 0)

    def trials(self, uniforms: Uniforms, count: int) -> np.ndarray:
        points, judges = self._propose(uniforms, count)
        with np.errstate(divide="ignore"):  # The log of a zero density is no mistake.
            target = self._values_of(self._log_target, "log_target", points)
            proposal = self._values_of(self._log_proposal, "log_proposal", points)
        with np.errstate(invalid="ignore"):
            log_ratio = target - proposal - self._log_bound
            allowance = _ROUNDING * (1 + np.abs(target) + abs(self._log_bound))
        exceeded = (log_ratio > allowance) | (log_ratio == np.inf)
        if exceeded.any():
            worst = np.where(exceeded, log_ratio, 0).argmax()
            raise UsageError(
                f"the target exceeds its envelope at {points[worst]}: the log of the bound is "
                f"{self._log_bound:.9g}, and must be {self._log_bound + log_ratio[worst]:.9g} "
                "or more"
            )
        return points[np.log(judges) <= log_ratio]

    def _propose(self, uniforms: Uniforms, count: int) -> tuple[np.ndarray, np.ndarray]:
        fixed = [part for part in self._parts if isinstance(part, TupleTransform)]
        if len(fixed) == len(self._parts):
            tuples = uniforms(count * self.width).reshape(count, self.width)
            *shares, judges = np.split(tuples, np.cumsum([part.width for part in fixed]), axis=1)
            columns = [part.from_tuples(u) for part, u in zip(fixed, shares, strict=True)]
        else:
            columns = [part.sample(uniforms, count) for part in self._parts]
            judges = uniforms(count)
        return np.column_stack(columns) if self._by_coordinate else columns[0], judges.ravel()

    @staticmethod
    def _values_of(function: LogDensity, name: str, points: np.ndarray) -> np.ndarray:
        values = np.atleast_1d(np.asarray(function(points), np.float64))
        if values.shape != (len(points),):
            raise UsageError(
                f"{name} must return one value for each point: it was given the shape "
                f"{points.shape} and returned {values.shape}"
            )
        if np.isnan(values).any():
            raise UsageError(
                f"{name} is NaN at {points[np.isnan(values).argmax()]}: "
                "return -inf where the density is zero"
            )
        return values

    def law(self) -> Any:
        if self._law is None:
            raise UsageError("this sampler's law is unknown: give AcceptReject(..., law=...)")
        return self.frozen_law(self._law) if isinstance(self._law, str) else self._law


class LawUnderLaw(AcceptReject):
    """Accept-reject from a spec. A law with several parameters goes in brackets."""

    description = "a scipy.stats target under bound times a proposal; half-normal under Exp(1)"

    def __init__(self, target: Any = None, proposal: Any = None, bound: Any = None) -> None:
        missing = [given is None for given in (target, proposal, bound)]
        self._half_normal = all(missing)
        if self._half_normal:  # x - x^2/2 peaks at 1/2.
            super().__init__(
                lambda x: -x * x / 2, Exponential(), 0.5, log_proposal=np.negative, law="halfnorm"
            )
            return
        if any(missing):
            raise UsageError(
                "accept_reject needs target, proposal and bound together, as in "
                "accept_reject:target=[beta:a=5,b=2],proposal=uniform,bound=2.4576"
            )
        target, proposal = (
            self.frozen_law(",".join(law) if isinstance(law, tuple) else law)
            for law in (target, proposal)
        )
        (low, high), (first, last) = target.support(), proposal.support()
        if low < first or high > last:
            raise UsageError(
                f"the target reaches from {low:g} to {high:g}, "
                f"but the proposal only from {first:g} to {last:g}"
            )
        log_bound = math.log(positive_parameter("bound", bound))
        super().__init__(_log_density(target), proposal, log_bound, law=target)

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        if self._half_normal:
            return special.ndtri((1 + levels) / 2), levels
        return super().quantiles(levels)
