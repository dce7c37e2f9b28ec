"""What the draws' type, or their spelling in text, can hold. None of it counts as a fault."""

from typing import Any

import numpy as np

from rngbattery.plugin import SourceInfo
from rngbattery_builtin.numerics.float_types import FLOAT32, FLOAT64, declared_type, is_short_text
from rngbattery_builtin.tests.drawn_numbers.claim import Claim

_MOST_FLUSHED = 1e-3


class Rounding:
    """A sound sampler may move a value by `slack`, and a probability by `grain`."""

    def __init__(self, source: SourceInfo, claim: Claim) -> None:
        self.dtype = np.dtype(np.float64 if source.dtype is None else source.dtype)
        self.digits, self.step = source.digits, source.rounded_to
        self.in_text = self.digits is not None or self.step is not None
        self._claim = claim
        self.type = limits = declared_type(source)
        self.in_floats = self.dtype.kind == "f" or source.precision is not None

        first, lower, middle, upper, last = claim.values(claim.landmarks).tolist()
        if self.dtype.kind != "f" and upper - lower >= 4 and not claim.discrete:
            self.step = self.step or 1.0  # A wide continuous law, rounded to whole numbers.
        if is_short_text(source) and limits == FLOAT64:
            # Short text may have been printed from float32, if that can resolve the law.
            resolves = abs(middle) * FLOAT32.epsilon < 1e-4 * (upper - lower)
            in_range = 1e-30 < upper - lower < 1e30
            limits = FLOAT32 if resolves and in_range and not claim.discrete else limits

        self.epsilon = limits.epsilon
        # Half precision and whole numbers are rounded once. Other arithmetic rounds at each step.
        self._steps = 1 if limits.is_half or claim.discrete else 2
        self.grain = min(self.epsilon, FLOAT32.epsilon)  # The step of the uniforms behind it.
        # Arithmetic may flush subnormal numbers to zero. Those of float16 are normal in float32.
        smallest = limits.tiny * limits.epsilon
        self._underflow = smallest if limits.name == "float16" else limits.tiny
        self._underflow = min(self._underflow * max(claim.scale, 1), claim.scale * self.epsilon)
        self._underflow = max(self._underflow, smallest)
        # A bounded variate is often made as low + width * u, or as 1 - y: its grid is absolute.
        bounded = np.isfinite(claim.high - claim.low) and not claim.discrete
        self._width = last - first if bounded else 0.0
        near_zero = np.array([-2, 2]) * self.epsilon * self._width
        # That is no excuse where it would wipe out a good part of the law.
        self._is_absolute = not np.ptp(claim.tail(-1, near_zero)) > _MOST_FLUSHED

    def slack(self, values: np.ndarray) -> np.ndarray:
        """A few steps of the float grid at each value."""
        magnitude = np.maximum(np.abs(values), abs(self._claim.loc))
        width = self._width if self._is_absolute else np.minimum(self._width, magnitude)
        steps: Any = self._steps
        if self.epsilon == FLOAT64.epsilon and not self._claim.discrete:
            # exp() and powers stretch the error of their argument. Only doubles have room for that.
            steps = steps + np.abs(np.log(np.clip(magnitude, FLOAT64.tiny, FLOAT64.largest)))
        return steps * self.epsilon * magnitude + 2 * self.epsilon * width + self._underflow

    def spacing(self, values: np.ndarray) -> np.ndarray:
        """A bound on the distance between the values that a sound sampler can give."""
        if self._claim.discrete:
            return 1 + self.blur(values)
        magnitude = np.maximum(np.abs(values), self._underflow)
        # exp() and powers stretch the grid of their argument.
        stretch = (1 + np.abs(np.log(magnitude))) * self.epsilon * magnitude
        # A small value may be the difference of two large ones.
        cancellation = FLOAT64.epsilon * np.abs(self._claim.landmarks).max()
        return self.slack(values) + stretch + cancellation + self.text_step(values)

    def blur(self, values: np.ndarray) -> np.ndarray:
        """How far a draw may have moved across an edge. Edges of a continuous law lie between
        the values that text can spell, and small whole numbers are exact.
        """
        claim = self._claim
        if not claim.discrete:
            return self.slack(values)
        blur = self.slack(values) + self.text_step(values) / 2
        if claim.atoms is None and claim.loc.is_integer():
            return np.where(blur < 0.75, 0, blur)
        return blur

    def text_step(self, values: np.ndarray) -> np.ndarray:
        if self.step is not None:
            return np.full(values.shape, self.step)
        if self.digits is None:
            return np.zeros(values.shape)
        exponent = np.floor(np.log10(np.clip(np.abs(values), 1e-290, 1e308)))
        return 10.0 ** (exponent + 1 - self.digits)

    def snap(self, positions: np.ndarray) -> np.ndarray:
        """Nearby positions at which the CDF is the same before and after rounding."""
        if self._claim.discrete:
            return np.floor(positions)
        if self.digits is None and self.step is None:
            return positions
        step = self.text_step(positions)
        snapped = (np.floor(positions / step) + 0.5) * step
        return np.where(np.isfinite(snapped), snapped, positions)
