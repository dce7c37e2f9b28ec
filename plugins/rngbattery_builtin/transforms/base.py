"""What the built-in transforms share. Each reads consecutive uniforms, as scalar code would."""

import math
import numbers
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Transform, Uniforms, integer_parameter

Quantiles = tuple[np.ndarray, np.ndarray]


class HasCdf(Protocol):
    """A law of scipy.stats, of the classic or the newer kind."""

    @property
    def cdf(self) -> Callable[..., object]: ...


MAX_WIDTH = 2**20  # The most uniforms that one draw may take.
_BATCH = 2**20  # Uniforms held at once.


def real_parameter(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """`value` as a finite float from `low` to `high`, or a UsageError."""
    is_real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if is_real and abs(value) < 1e308 and low <= value <= high:
        return float(value)
    bounds = f" from {low:g} to {high:g}" if high < math.inf else f" of at least {low:g}"
    raise UsageError(f"{name} must be a finite number{bounds * (low > -math.inf)}, not {value!r}")


def positive_parameter(name: str, value: Any) -> float:
    if real_parameter(name, value) <= 0:
        raise UsageError(f"{name} must be above 0, not {value!r}")
    return float(value)


def scipy_law(name: str, /, *args: Any, **parameters: Any) -> Any:
    from scipy import stats  # Slow to import, and a default run never needs it.

    return getattr(stats, name)(*args, **parameters)


class TupleTransform(Transform):
    """Makes each draw from a fixed number of consecutive uniforms."""

    width = 1

    @abstractmethod
    def from_tuples(self, tuples: np.ndarray) -> np.ndarray:
        """One draw for each row of `width` uniforms."""

    def sample(self, uniforms: Uniforms, size: int) -> np.ndarray:
        size = integer_parameter("size", size)
        rows = max(_BATCH // self.width, 1)
        counts = [min(rows, size - start) for start in range(0, max(size, 1), rows)]
        parts = [self.from_tuples(uniforms(n * self.width).reshape(n, self.width)) for n in counts]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)


class Inversion(TupleTransform):
    """The inverse CDF of a continuous law, at one uniform."""

    @abstractmethod
    def invert(self, levels: np.ndarray) -> np.ndarray: ...

    def from_tuples(self, tuples: np.ndarray) -> np.ndarray:
        return self.invert(tuples[:, 0])

    def quantiles(self, levels: np.ndarray) -> Quantiles:
        return self.invert(levels), levels


class Rejection(Transform):
    """Repeats trials of `width` uniforms, and keeps those that are accepted."""

    width = 2
    patience = 10**7  # Trials in a row without an acceptance, before it gives up.
    proposed = 0
    accepted = 0

    @abstractmethod
    def trials(self, uniforms: Uniforms, count: int) -> np.ndarray:
        """The accepted ones of `count` proposals, in order."""

    def sample(self, uniforms: Uniforms, size: int) -> np.ndarray:
        size = integer_parameter("size", size)
        parts: list[np.ndarray] = []
        tried = found = fruitless = 0
        while found < size or not parts:
            # Sized from this call alone, so that the draws do not depend on earlier calls.
            wanted = (size - found) * (tried + 1) / (found + 1)
            wanted += 3 * math.sqrt(wanted) if tried else 0
            count = max(min(math.ceil(wanted), _BATCH // self.width), 1)
            parts.append(self.trials(uniforms, count))
            tried, found = tried + count, found + len(parts[-1])
            self.proposed += count
            self.accepted += len(parts[-1])
            self.acceptance_rate = self.accepted / self.proposed
            fruitless = 0 if len(parts[-1]) else fruitless + count
            if fruitless >= self.patience:
                raise UsageError(
                    f"{self.name} accepted none of {fruitless:,} proposals in a row: the envelope "
                    "is far above the target or misses it, or the generator is stuck"
                )
        return np.concatenate(parts)[:size]
