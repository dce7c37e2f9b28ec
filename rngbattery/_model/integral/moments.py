"""A running mean and spread, in constant memory."""

import math
from typing import Unpack

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._model.integral.estimate import Estimate, EstimateFields

_FEW_DRAWS = 30
_KEPT = 2**13  # The first values, among which jumps are looked for.
_TAIL_SHARE, _SHORTEST_TAIL = 64, 8  # The values at each end that count as a tail.
_TAIL_WEIGHT = 1.5  # Unlike a step, a tail goes on rising beyond the highest draw.
_ROUNDING = 4e-15
_ROW = 4096  # BLAS is quickest, and rows this short keep it from starting threads.


class Moments:
    """Each batch is centred on its own mean, and batches are pooled by their differences.

    So a large offset costs no digits. Sums of powers are kept as their roots, which neither
    overflow nor underflow.
    """

    def __init__(self) -> None:
        self.count = 0
        self.mean = 0.0
        self._root_of_squares = 0.0
        self._fourth_norm = 0.0  # About the means of the batches: it only serves a warning.
        self._kept: list[np.ndarray] = []
        self._lowest, self._highest = math.inf, -math.inf

    def add(self, values: np.ndarray) -> None:
        if not values.size:
            return
        mean = float(values.sum()) / values.size
        if not math.isfinite(mean):
            raise InputError("the weighted values of the integrand are too large for a float")
        if self.count < _KEPT:
            self._kept.append(values.flat[: _KEPT - self.count].astype(np.float64))
        self._lowest = min(self._lowest, float(values.min()))
        self._highest = max(self._highest, float(values.max()))
        second, fourth = _norms(values - mean)
        total, shift = self.count + values.size, mean - self.mean
        between = shift * math.sqrt(self.count * values.size / total)
        self._root_of_squares = math.hypot(self._root_of_squares, second, between)
        if largest := max(fourth, self._fourth_norm):
            powers = (fourth / largest) ** 4 + (self._fourth_norm / largest) ** 4
            self._fourth_norm = largest * powers**0.25
        self.mean += shift * (values.size / total)
        self.count = total

    @property
    def deviation(self) -> float:
        """The sample standard deviation."""
        return self._root_of_squares / math.sqrt(self.count - 1) if self.count > 1 else math.inf

    @property
    def is_constant(self) -> bool:
        """Whether the values differ by no more than rounding."""
        return self._highest - self._lowest <= _ROUNDING * abs(self.mean)

    @property
    def grain(self) -> float:
        """`Estimate.grain` for their mean: the widest jump or tail among them, over their count."""
        if not self.count:
            return 0.0
        ordered = np.sort(np.concatenate(self._kept))
        end = min(max(len(ordered) // _TAIL_SHARE, _SHORTEST_TAIL), len(ordered) // 8)
        jump = np.diff(ordered[end : len(ordered) - end]).max(initial=0)
        # A tail is how far an extreme lies beyond where the values next to it were heading.
        above = self._highest - ordered[-1 - end] - (ordered[-1 - end] - ordered[-1 - 2 * end])
        below = ordered[end] - self._lowest - (ordered[2 * end] - ordered[end])
        return float(max(jump, _TAIL_WEIGHT * above, _TAIL_WEIGHT * below)) / self.count

    def warnings(self) -> tuple[str, ...]:
        """Why the standard error of the mean cannot be trusted, if it cannot."""
        if self.is_constant:
            return (
                f"all {self.count:,} draws gave {self.mean:.12g}, so they may have missed the part "
                "that counts, and their error of 0 proves nothing; unless the integrand is "
                "constant, use more draws, or importance sampling aimed at that part",
            )
        if self._fourth_norm:
            carriers = min(self._root_of_squares / self._fourth_norm, 1e9) ** 4
            if carriers < min(_FEW_DRAWS, math.sqrt(self.count)):
                return (
                    f"about {carriers:.0f} of {self.count:,} draws carry the variance, so the "
                    "value and its error are unreliable: the variance or the integral may be "
                    "infinite, or the draws rarely reach the part that counts",
                )
        return ()

    def estimate(self, **fields: Unpack[EstimateFields]) -> Estimate:
        """The mean as an Estimate. `fields` add to it or replace what it would hold."""
        own: EstimateFields = {
            "value": self.mean,
            "stderr": self.deviation / math.sqrt(self.count),
            "evaluations": self.count,
            "degrees_of_freedom": max(self.count - 1, 1),
            "grain": self.grain,
            "warnings": self.warnings(),
        }
        return Estimate(**own | fields)


def _norms(deviations: np.ndarray) -> tuple[float, float]:
    """The 2-norm and the 4-norm. The array is overwritten."""
    scale = 1.0
    with np.errstate(over="ignore", under="ignore"):
        total = _sum_of_squares(deviations)
        if not 1e-100 < total < 1e100 and (scale := float(np.abs(deviations).max())):
            deviations /= scale
            total = _sum_of_squares(deviations)
        fourths = _sum_of_squares(np.square(deviations, out=deviations))
    return scale * math.sqrt(total), scale * fourths**0.25


def _sum_of_squares(values: np.ndarray) -> float:
    if values.size % _ROW:
        return float(np.einsum("i,i", values, values))
    rows = values.reshape(-1, _ROW)
    return sum(np.vecdot(rows, rows).tolist())
