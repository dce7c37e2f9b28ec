"""A running mean and spread, in constant memory."""

import math
from typing import Any

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._model.integral.estimate import Estimate

_FEW_DRAWS = 30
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

    def add(self, values: np.ndarray) -> None:
        if not values.size:
            return
        mean = float(values.sum()) / values.size
        if not math.isfinite(mean):
            raise InputError("the weighted values of the integrand are too large for a float")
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

    def warnings(self) -> tuple[str, ...]:
        """Why the standard error of the mean cannot be trusted, if it cannot."""
        if not self._root_of_squares and not self.mean:
            return (
                f"all {self.count:,} draws gave 0, so they may have missed the part that counts; "
                "use more draws, or importance sampling aimed at that part",
            )
        if self._fourth_norm:
            carriers = min(self._root_of_squares / self._fourth_norm, 1e9) ** 4
            if carriers < min(_FEW_DRAWS, self.count / _FEW_DRAWS):
                return (
                    f"about {carriers:.0f} of {self.count:,} draws carry the variance, so the "
                    "value and its error are unreliable: the variance or the integral may be "
                    "infinite, or the draws rarely reach the part that counts",
                )
        return ()

    def estimate(self, **fields: Any) -> Estimate:
        """The mean as an Estimate. `fields` add to it or replace what it would hold."""
        own: dict[str, Any] = {
            "value": self.mean,
            "stderr": self.deviation / math.sqrt(self.count),
            "evaluations": self.count,
            "degrees_of_freedom": max(self.count - 1, 1),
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
