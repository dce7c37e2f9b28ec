"""One transform's draws, counted in cells of known probability, and judged."""

import inspect
import math
from typing import Any

import numpy as np
from scipy import special

from rngbattery import UsageError, pvalues
from rngbattery.plugin import NotApplicable, Outcome, Plot, Series, Transform
from rngbattery_builtin.tests.derived.supply import Supply
from rngbattery_builtin.tests.drawn_numbers.locate import locate, padded
from rngbattery_builtin.tests.drawn_numbers.score_sum import ScoreSum
from rngbattery_builtin.transforms.from_normals import MultivariateNormal

MIN_DRAWS = 200

_TAIL = 2.0 ** np.arange(-14, -6)
_LEVELS = np.concatenate([_TAIL, np.arange(1, 48) / 48, 1 - _TAIL[::-1]])
_GROUPS = 16
_PILOT = 256
_DENSE = 12  # Tuples to a cell, from which chi-squared takes over from the empty cells.
_WORTH_A_PLOT = -1  # log10 p. No threshold of the verdict is higher.

Counts = tuple[np.ndarray, np.ndarray, np.ndarray]  # Of single draws, pairs and triples.


class Variate:
    def __init__(self, name: str, factory: type[Transform]) -> None:
        self.name, self._factory = name, factory
        try:
            self._view = _projection(factory)
            quantiles = self._view.quantiles(_LEVELS)
        except UsageError as refusal:  # It needs parameters, or its law is not of one variable.
            raise NotApplicable(str(refusal)) from refusal
        points, cumulative = (np.asarray(a, np.float64) for a in quantiles)
        if np.isnan(points + cumulative).any():
            raise NotApplicable("its law has no quantiles")
        # An edge within rounding of the next, or of underflow, cannot be trusted.
        apart = np.abs(np.subtract.outer(points, np.unique(points)))
        crowded = (apart < 1e-9 * np.abs(points)[:, None]).sum(axis=1) > 1
        crowded |= (np.abs(points) < 1e-300) & (points != 0) | np.isinf(points)
        usable = ~crowded & (cumulative > 1e-12) & (cumulative < 1 - 1e-12)
        points, first = np.unique(points[usable], return_index=True)
        if not points.size:
            raise NotApplicable("its law has only one value")
        self._points, self._edges = points, padded(points)
        bounds = np.concatenate([[0], cumulative[usable][first], [1]])
        self._chances = np.diff(bounds)
        levels = bounds[:-1] + self._chances / 2
        normal = special.ndtri(levels)
        powers = {"mean": normal, "variance": normal**2} if points.size > 1 else {"mean": normal}
        self._moments = {key: ScoreSum(scores, self._chances) for key, scores in powers.items()}

        self._group_of = np.unique((_GROUPS * levels).astype(int), return_inverse=True)[1]
        shares = np.bincount(self._group_of, self._chances)
        self._side = shares.size
        self._pair_chances = np.outer(self._chances, self._chances).ravel()
        self._triple_chances = np.multiply.outer(np.outer(shares, shares), shares).ravel()

        pilot = Supply(np.empty(0), key=0)
        self._draw(pilot, _PILOT)
        self.uniforms_per_draw = max(pilot.used / _PILOT, 1)

    def _draw(self, supply: Supply, size: int) -> np.ndarray:
        # A new one each time, since a transform may keep state and blocks run on several threads.
        draws = np.asarray(self._factory().sample(supply, size))
        numbers = self._view.project(draws) if draws.shape[:1] == (size,) else None
        if numbers is None or numbers.ndim != 1:
            raise ValueError(f"it returned the shape {draws.shape} for {size} draws")
        if np.isnan(numbers).any():
            raise ValueError("it returned NaN")
        return numbers

    def count(self, uniforms: np.ndarray, key: int) -> Counts | None:
        size = int(uniforms.size / self.uniforms_per_draw)
        if not size:
            return None
        numbers = self._draw(Supply(uniforms, key), size)
        edges = self._edges
        if numbers.dtype.kind == "f" and numbers.itemsize < 8:  # Round the edges as the draws were.
            edges = edges.astype(numbers.dtype).astype(np.float64)
        cells = locate(edges, numbers)
        a, b, c = self._group_of[cells[: cells.size - cells.size % 3]].reshape(-1, 3).T
        triples = np.bincount((a * self._side + b) * self._side + c, minlength=self._side**3)
        width = self._chances.size
        pairs = np.bincount(cells[:-1:2] * width + cells[1::2], minlength=width**2)
        return np.bincount(cells, minlength=width), pairs, triples

    def judge(self, counts: np.ndarray, pairs: np.ndarray, triples: np.ndarray) -> Outcome:
        details: dict[str, Any] = {"draws": int(counts.sum())}
        findings = []
        for name, moment in self._moments.items():
            z, log10_p = moment.judge(counts)
            details[f"{name}_z"] = z
            findings.append((log10_p, z, f"have a {name} {ScoreSum.in_words(z)}"))
        if fit := pvalues.chi_squared_fit(counts, self._chances):
            words = f"miss their law by a chi-squared of {fit.statistic:,.0f} on {fit.df + 1} cells"
            findings.append((fit.log10_p, fit.statistic, words))
        findings.append(_judge_tuples("pairs", pairs, self._pair_chances))
        findings.append(_judge_tuples("triples", triples, self._triple_chances))
        log10_p, statistic, words = min(findings)
        log10_p = pvalues.best_of(log10_p, len(findings))
        return Outcome(
            self.name,
            statistic,
            log10_p=log10_p,
            message=f"{details['draws']:,} draws of the {self.name} transform {words}",
            plot=self._plot(counts) if log10_p < _WORTH_A_PLOT else None,
            details=details,
        )

    def _plot(self, counts: np.ndarray) -> Plot:
        expected = counts.sum() * self._chances
        deviations = (counts - expected) / np.sqrt(expected)
        levels = np.cumsum(self._chances) - self._chances / 2
        return Plot(
            f"Draws of the {self.name} transform against its law",
            "quantile of the law",
            "excess of draws, in standard deviations",
            [
                Series("draws", levels, deviations, "points"),
                Series("law", [0, 1], [0, 0], "reference"),
            ],
        )


def _projection(factory: type[Transform]) -> Transform:
    """The transform whose `project` and `quantiles` serve for this one's draws."""
    try:
        inspect.signature(factory).bind()
    except TypeError as error:
        raise UsageError(str(error)) from error
    transform = factory()
    if factory.quantiles is Transform.quantiles:
        law = transform.law()
        if type(law).__name__ == "multivariate_normal_frozen":
            return MultivariateNormal(law.mean, law.cov)
    return transform


def _judge_tuples(what: str, counts: np.ndarray, chances: np.ndarray) -> tuple[float, float, str]:
    total = int(counts.sum())
    if total >= _DENSE * counts.size:
        thick = total * chances >= pvalues.MIN_EXPECTED
        pooled = (np.append(a[thick], a[~thick].sum()) for a in (counts, chances))
        if fit := pvalues.chi_squared_fit(*pooled):
            words = (
                f"form {what} with a chi-squared of {fit.statistic:,.0f} on {fit.df + 1:,} cells"
            )
            return fit.log10_p, fit.statistic, words
    # Cells that are nearly always empty would only loosen the bound.
    likely = chances >= 0.2 / counts.size
    cells, empty = int(likely.sum()), int(np.count_nonzero(counts[likely] == 0))
    expected = max(float(np.exp(-total * chances[likely]).sum()), 1e-300)  # A little too many.
    words = f"form {what} that leave {empty:,} cells empty, where {expected:,.0f} are expected"
    if empty <= expected:
        return 0.0, empty, words
    chernoff = special.rel_entr(empty, expected) + special.rel_entr(cells - empty, cells - expected)
    return -max(chernoff, 0) / math.log(10), empty, words
