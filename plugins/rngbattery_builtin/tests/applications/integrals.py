"""The named problems, by plain and importance sampling, against their exact values.

Statistic: the error of each estimate in standard errors, z. The standard error comes from the true
variance per draw, found by quadrature, so skewed draws cannot shrink it.

Null law: a count of hits is binomial, with exact tails. Every other draw is bounded, and
p = 2 Phi(-r), where r^2 / 2 is Bennett's exponent for that variance and bound. That is the normal
law near the centre, and errs on the safe side of the saddlepoint tail, whatever the skew.

Limits: each estimate needs 256 draws. The share is small, so only flaws that move an ordinary
integral show; most weak generators pass.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import rngbattery
from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, Series, Share, SourceInfo, Test

MIN_DRAWS = 256

_FIRST, _BY_1GIB, _PIECE = 2**14, 2**17, 2**13  # In values.
_DOUBLINGS = 60


@dataclass(frozen=True)
class Case:
    """One problem by one method. `below` and `above` bound a draw's distance from `exact`."""

    label: str
    description: str
    exact: float
    dimension: int
    values: Callable[[np.ndarray], np.ndarray]
    deviation: float
    below: float
    above: float
    hit_value: float | None = None

    def log10_p(self, total: float, draws: int) -> float:
        if self.hit_value is not None:
            hits = round(total / self.hit_value)
            return pvalues.binomial(hits, draws, self.exact / self.hit_value)
        error = total / draws - self.exact
        # A bound of less than one deviation would gain nothing here.
        bound = max(self.above if error > 0 else self.below, self.deviation) / self.deviation
        t = abs(error) / self.deviation * bound
        exponent = draws / bound**2 * ((1 + t) * math.log1p(t) - t)
        return pvalues.normal(math.sqrt(2 * max(exponent, 0)))


@functools.cache
def cases() -> list[Case]:
    found = []
    for problem in rngbattery.named_problems().values():
        exact, hit = problem.exact, problem.hit_value
        assert exact is not None
        for method in ("plain", "importance") if hit is None else ("plain",):
            dimension, values = problem.on_cube(importance=method == "importance")
            if hit is None:
                spread = _spread(values, dimension, exact)
            else:
                spread = math.sqrt(exact * (hit - exact)), exact, hit - exact
            label = f"{problem.name},{method}"
            found.append(Case(label, problem.description, exact, dimension, values, *spread, hit))
    return found


def _spread(
    values: Callable[[np.ndarray], np.ndarray], dimension: int, mean: float
) -> tuple[float, float, float]:
    """The standard deviation of a draw, and how far it reaches below and above its mean."""
    # The tanh-sinh rule crowds its nodes at the ends of a side, where the weights are extreme.
    steps = np.linspace(-3, 3, 2001 if dimension == 1 else 61)
    nodes = 1 / (1 + np.exp(-np.pi * np.sinh(steps)))
    side = np.cosh(steps) * nodes * (1 - nodes)
    weights = functools.reduce(np.multiply.outer, [side / side.sum()] * dimension).ravel()
    cube = np.column_stack([axis.ravel() for axis in np.meshgrid(*[nodes] * dimension)])
    errors = values(cube) - mean
    return math.sqrt((weights * errors**2).sum()), -errors.min(), errors.max()


class Integrals(Test[np.ndarray]):
    name = "integrals"
    description = "known integrals and probabilities, by plain and importance sampling"
    endangers = "Monte Carlo integrals and probabilities: their errors exceed their error bars"
    tags = ("application",)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        first, by_1gib, piece = (n * source.value_bits // 8 for n in (_FIRST, _BY_1GIB, _PIECE))
        self.share = Share(first, by_1gib, piece)

    def summarize(self, block: Block) -> np.ndarray:
        """Draws and their total, for each case and each doubling of the position."""
        summary = np.zeros((len(cases()), 2, _DOUBLINGS))
        for case, (draws, totals) in zip(cases(), summary, strict=True):
            count = len(block) // case.dimension
            if not count:
                continue
            values = case.values(block.uniforms[: count * case.dimension].reshape(count, -1))
            if block.start:
                doubling = block.start.bit_length()
                draws[doubling], totals[doubling] = count, values.sum()
            else:  # Finer steps, so that even a short run has a curve.
                starts = [0, *(1 << np.arange((count - 1).bit_length()))]
                draws[: len(starts)] = np.diff([*starts, count])
                totals[: len(starts)] = np.add.reduceat(values, starts)
        return summary

    def evaluate(self, summary: np.ndarray | None) -> list[Outcome]:
        if summary is None or summary[:, 0].sum(axis=1).max() < MIN_DRAWS:
            raise NotEnoughData(MIN_DRAWS)
        return [_outcome(case, *history) for case, history in zip(cases(), summary, strict=True)]


def _outcome(case: Case, added_draws: np.ndarray, added_totals: np.ndarray) -> Outcome:
    used = added_draws > 0
    draws, totals = added_draws[used].cumsum(), added_totals[used].cumsum()
    if added_draws.sum() < MIN_DRAWS:
        return Outcome(case.label, skipped=f"needs about {MIN_DRAWS * case.dimension:,} values")
    estimates, stderrs = totals / draws, case.deviation / np.sqrt(draws)
    z = (estimates[-1] - case.exact) / stderrs[-1]
    errors = np.maximum(np.abs(estimates - case.exact), stderrs / 1000)  # For the log scale.
    return Outcome(
        case.label,
        statistic=z,
        log10_p=case.log10_p(totals[-1], int(draws[-1])),
        message=f"{case.description} comes out as {estimates[-1]:.6g} for {case.exact:.6g}, "
        f"{abs(z):.1f} standard errors off after {int(draws[-1]):,} draws",
        plot=Plot(
            f"Convergence: {case.description}",
            "draws",
            "error",
            [
                Series("this source", draws, errors),
                Series("95% of sound sources stay below", draws, 1.96 * stderrs, "reference"),
            ],
            log_x=True,
            log_y=True,
        ),
        details={"estimate": estimates[-1], "exact": case.exact, "stderr": stderrs[-1]},
    )
