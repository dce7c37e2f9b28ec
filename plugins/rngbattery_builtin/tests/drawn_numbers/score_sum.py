"""The sum of a score over draws that are counted in cells of known probability."""

import math

import numpy as np

from rngbattery import pvalues

_UNITS = 4096  # Whole-number scores to a standard deviation.
_NORMAL_UP_TO = 2  # Standard errors. The saddlepoint is slower, and differs only farther out.


def mean_and_deviation(scores: np.ndarray, chances: np.ndarray) -> tuple[float, float]:
    mean = float(chances @ scores)
    return mean, math.sqrt(chances @ (scores - mean) ** 2)


class ScoreSum:
    """`margins` bound the error of the CDF at the edges between the cells."""

    def __init__(
        self, scores: np.ndarray, chances: np.ndarray, margins: np.ndarray | None = None
    ) -> None:
        mean, deviation = mean_and_deviation(scores, chances)
        self._scores = np.rint((scores - mean) / max(deviation, 1e-9) * _UNITS)
        self._chances, self._mean = chances, float(chances @ self._scores)
        steps = np.abs(np.diff(self._scores))
        self._bias = 0.0 if margins is None else float(steps @ margins)
        self._half_step = float(steps.max()) / 2  # The scores may lie almost on a lattice.

    @property
    def hidden(self) -> float:
        """The shift, in standard deviations, that the margins excuse."""
        return self._bias / _UNITS

    def judge(self, counts: np.ndarray) -> tuple[float, float]:
        """The sum's excess in standard errors, and its two-sided log10 p."""
        total = int(counts.sum())
        error = _UNITS * math.sqrt(total)
        excess = float(counts @ self._scores) - total * self._mean
        unexplained = max(abs(excess) - total * self._bias - self._half_step, 0)
        if unexplained < _NORMAL_UP_TO * error:
            return excess / error, pvalues.normal(unexplained / error)
        reduced = total * self._mean + math.copysign(unexplained, excess)
        return excess / error, pvalues.iid_sum(reduced, total, self._scores, self._chances)

    @staticmethod
    def in_words(z: float) -> str:
        return f"{abs(z):.1f} standard errors {'high' if z > 0 else 'low'}"
