"""Control variates: subtract multiples of functions whose integrals are known.

The coefficients are those of least squares on all draws, and the estimate is the intercept. That
biases it by a term of order 1/n, which is small beside its error. Only the triangular factor of
the regression is kept, so a nearly perfect control loses no digits.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from rngbattery import Estimate, InputError, UsageError
from rngbattery.plugin import Estimator, Integral, Moments, integer_parameter
from rngbattery_builtin.estimators.gain import variance_ratio, warnings_after_reduction

_Function = Callable[[np.ndarray], ArrayLike]

_IMPLAUSIBLE_Z = 6
_ROUNDING = 1e-13


class Control(Estimator):
    name = "control"
    description = "control variates with fitted coefficients"

    def __init__(
        self, control: _Function | Sequence[_Function], control_mean: float | Sequence[float]
    ) -> None:
        self._controls = list(control) if isinstance(control, Sequence) else [control]
        self._means = np.atleast_1d(np.asarray(control_mean, np.float64))
        if not self._controls or not all(map(callable, self._controls)):
            raise UsageError("control must be a function like the integrand, or a list of them")
        if self._means.shape != (len(self._controls),) or not np.isfinite(self._means).all():
            raise UsageError("control_mean must give the exact integral of each control")

    def estimate(self, integral: Integral, n: int) -> Estimate:
        integer_parameter("n", n, len(self._controls) + 2)
        *offsets, plain = columns = [Moments() for _ in range(len(self._controls) + 1)]
        residuals = Moments()
        triangle = np.zeros((len(columns) + 1, len(columns) + 1))
        for size in integral.batches(n):
            rows = self._rows(integral, size)
            for moments, column in zip(columns, rows.T[1:], strict=True):
                moments.add(column)
            triangle = np.asarray(np.linalg.qr(np.vstack([triangle, rows]), mode="r"))
            coefficients, rank = _fit(triangle)
            residuals.add(rows[:, -1] - rows[:, 1:-1] @ coefficients)

        left = triangle[1:, -1] - triangle[1:, 1:-1] @ coefficients
        deviation = math.hypot(*left) / math.sqrt(n - 1 - rank)
        return Estimate(
            value=plain.mean - float(coefficients @ [offset.mean for offset in offsets]),
            stderr=deviation / math.sqrt(n),
            evaluations=n,
            degrees_of_freedom=n - 1 - rank,
            variance_ratio=variance_ratio(plain.deviation, deviation),
            grain=max(plain.grain, residuals.grain),
            warnings=warnings_after_reduction(plain, residuals) + self._wrong_means(offsets),
            details={"coefficients": coefficients.tolist()},
        )

    def _rows(self, integral: Integral, size: int) -> np.ndarray:
        """Columns of ones, of each control less its mean, and of the integrand."""
        points, weights = integral.measure.draw(integral.uniforms, size)
        controls = [
            integral.call(control, points.copy(), "the control") * weights - mean
            for control, mean in zip(self._controls, self._means, strict=True)
        ]
        rows = np.array([np.ones(size), *controls, integral.at(points) * weights]).T
        if not np.isfinite(rows).all():
            raise InputError("the weighted values of the integrand are too large for a float")
        return rows

    def _wrong_means(self, offsets: list[Moments]) -> tuple[str, ...]:
        return tuple(
            f"a control's draws average {mean + seen.value:.6g} +/- {seen.stderr:.2g}, not the "
            f"control_mean {mean:.6g}; it must be the control's exact integral or expectation"
            for mean, seen in zip(self._means, map(Moments.estimate, offsets), strict=True)
            if abs(seen.value) > _IMPLAUSIBLE_Z * seen.stderr + _ROUNDING * abs(mean)
            and seen.evaluations >= 100
        )


def _fit(triangle: np.ndarray) -> tuple[np.ndarray, int]:
    """The coefficients, and how many controls are neither constant nor repeats of the others."""
    scales = np.abs(triangle[:, 1:-1]).max(axis=0)
    centred = triangle[1:, 1:-1] / np.where(scales > 0, scales, 1)
    varying = np.abs(centred).max(axis=0) > 1e-10
    solution, _, rank, _ = np.linalg.lstsq(centred[:, varying], triangle[1:, -1], rcond=1e-10)
    coefficients = np.zeros(scales.size)
    coefficients[varying] = solution / scales[varying]
    return coefficients, int(rank)
