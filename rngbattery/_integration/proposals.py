"""Choosing a proposal for importance sampling from a pilot run."""

import math
from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from scipy import special

from rngbattery._basics.errors import InputError, UsageError
from rngbattery._basics.specs import integer_parameter
from rngbattery._integration.driving import DEFAULT_GENERATOR, Driver
from rngbattery._model.integral.arguments import Bounds, Function, Laws, Proposal
from rngbattery._model.integral.integral import Integral
from rngbattery._model.integral.measure import Measure, box, law_measure
from rngbattery._plugins.registry import Registry

_Candidate = TypeVar("_Candidate", bound=Proposal)


class ProposalChoice(NamedTuple, Generic[_Candidate]):
    proposal: _Candidate  # The candidate, as it was given.
    variances: tuple[float, ...]  # Per draw, for each candidate; inf if it misses support.
    seed: int | None


def choose_proposal(
    f: Function,
    bounds: Bounds | None = None,
    candidates: Sequence[_Candidate] = (),
    n: int = 10**4,
    seed: int | None = None,
    *,
    law: Laws | None = None,
    generator: str = DEFAULT_GENERATOR,
    registry: Registry | None = None,
) -> ProposalChoice[_Candidate]:
    """The candidate of lowest variance for `f` over `bounds`, or under `law`.

    The pilot takes `n` draws from each candidate and from plain sampling. Every candidate is judged
    on all of them, since its own draws would hide the very places that it neglects.
    """
    if (bounds is None) == (law is None):
        raise UsageError("give either bounds or a law")
    if not isinstance(candidates, list | tuple) or not candidates:
        raise UsageError("the candidates must be a list of one or more proposals")
    n = integer_parameter("n", n, 2)
    driver = Driver(generator, seed, registry)
    target = box(bounds) if law is None else law_measure(law, driver.registry)
    integral = Integral(f, target, driver.uniforms, driver.registry)
    with np.errstate(all="ignore"):
        logs = _log_variances(integral, [integral.proposal(c) for c in candidates], n)
        variances = tuple(np.exp(logs).tolist())
    if logs.min() == math.inf:
        raise UsageError("every candidate misses part of the support of the integrand")
    return ProposalChoice(candidates[int(logs.argmin())], variances, driver.seed)


def _log_variances(integral: Integral, proposals: list[Measure], n: int) -> np.ndarray:
    """With h the integrand, I its integral and q a proposal: the integral of h^2 / q, less I^2.

    Both terms are divided by the pilot's estimate of the integral of q, which is 1. That cancels
    most of their noise, and keeps the difference from going negative.
    """
    samplers = [integral.measure, *proposals]
    squares, masses = np.full((2, len(proposals)), -np.inf)
    positive = negative = -np.inf
    for sampler in samplers:
        evaluate = integral.probe if sampler is integral.measure else integral.call
        for size in integral.batches(n):
            points, _ = sampler.draw(integral.uniforms, size)
            log_pdfs = np.array([each.log_pdf(points) for each in samplers])
            log_shares = -special.logsumexp(log_pdfs, axis=0) - math.log(n)
            masses = np.logaddexp(masses, _log_total(log_pdfs[1:] + log_shares))

            log_h = integral.measure.log_mass(points)
            inside = log_h > -np.inf
            values = np.zeros(size)
            values[inside] = evaluate(integral.f, points[inside], "the integrand")
            log_h += np.log(np.abs(values))
            squares = np.logaddexp(squares, _log_total(2 * log_h - log_pdfs[1:] + log_shares))
            positive = np.logaddexp(positive, _log_total((log_h + log_shares)[values > 0]))
            negative = np.logaddexp(negative, _log_total((log_h + log_shares)[values < 0]))
    if positive == negative == -np.inf:
        raise InputError("the integrand was 0 at every draw of the pilot run")
    log_value = max(positive, negative) + np.log1p(-math.exp(-abs(positive - negative)))
    squares, log_mean_squared = squares - masses, 2 * (log_value - masses)
    return squares + np.log1p(-np.minimum(np.exp(log_mean_squared - squares), 1))


def _log_total(logs: np.ndarray) -> np.ndarray:
    """The log of each row's sum. A nan stands for 0/0, which adds nothing."""
    return np.logaddexp.reduce(np.where(np.isnan(logs), -np.inf, logs), axis=-1, initial=-np.inf)
