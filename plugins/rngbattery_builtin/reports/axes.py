"""The axes of a picture: where a value lands, and where the ticks go."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

_MOST_TICKS = 7
_LARGEST = 1e300  # Differences of larger values would overflow.


@dataclass(frozen=True)
class Axis:
    """Maps `low` to the pixel `start` and `high` to `end`. Both are logarithms if `log`."""

    low: float
    high: float
    start: float
    end: float
    log: bool = False

    @classmethod
    def around(cls, scaled: np.ndarray, start: float, end: float, log: bool) -> "Axis":
        low, high = (float(scaled.min()), float(scaled.max())) if scaled.size else (0.0, 1.0)
        size = max(abs(low), abs(high))
        if high - low > max(size * 1e-13, 1 / _LARGEST):
            margin = (high - low) * 0.03
        else:
            margin = 0.5 if log or size < 1e-290 else size * 0.1
        return cls(low - margin, high + margin, start, end, log)

    def pixels(self, scaled: np.ndarray | float) -> np.ndarray:
        fraction = (np.asarray(scaled) - self.low) / (self.high - self.low)
        return np.rint(self.start + fraction * (self.end - self.start)).astype(int)

    def ticks(self) -> list[tuple[float, str]]:
        """Scaled positions and their labels."""
        if not self.log:
            return _labelled(round_numbers(self.low, self.high), float)
        if self.high - self.low >= 2:
            powers = round_numbers(self.low, self.high, whole=True)
            return [(power, _power_of_ten(int(power))) for power in powers]
        low, high = 10**self.low, 10**self.high
        decades = range(math.floor(self.low), math.ceil(self.high) + 1)
        steps = [digit * 10.0**power for power in decades for digit in (1, 2, 5)]
        inside = [step for step in steps if low <= step <= high]
        return _labelled(inside if len(inside) > 1 else round_numbers(low, high), math.log10)


def scale(values: object, log: bool) -> np.ndarray:
    """Values as an axis measures them, with NaN for those that it cannot show."""
    numbers = np.clip(np.array(values, float).ravel(), -_LARGEST, _LARGEST)
    return np.log10(np.where(numbers > 0, numbers, np.nan)) if log else numbers


def round_numbers(low: float, high: float, whole: bool = False) -> list[float]:
    """A few multiples of 1, 2 or 5 times a power of ten, from `low` to `high`."""
    rough = (high - low) / _MOST_TICKS
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(digit * unit for digit in (1, 2, 5, 10, 20) if digit * unit >= rough)
    step = max(step, 1) if whole else step
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _labelled(values: list[float], position: Callable[[float], float]) -> list[tuple[float, str]]:
    """With as few digits as tell them apart."""
    gap = min(np.diff(values), default=math.inf)
    for digits in range(3, 17):
        if all(abs(float(f"{value:.{digits}g}") - value) < gap / 20 for value in values):
            break
    return [(position(value), _number(value, digits)) for value in values]


def _number(value: float, digits: int) -> str:
    text = f"{value:.{max(digits, 5) if 1e3 <= abs(value) < 1e5 else digits}g}"
    mantissa, _, exponent = text.partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else text


def _power_of_ten(power: int) -> str:
    return f"{10.0**power:g}" if -2 <= power <= 3 else f"1e{power}"
