"""The result of an estimator."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, TypedDict

from rngbattery._basics.errors import UsageError

_FINE = 0.1  # A grain below this share of the standard error is left out.


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A value and how far to trust it. With the same `seed`, the call gives the same estimate."""

    value: float
    stderr: float
    evaluations: int
    degrees_of_freedom: float = math.inf  # Of `stderr`.
    variance_ratio: float | None = None  # Plain sampling's variance over this method's.
    effective_sample_size: float | None = None
    hit_value: float | None = None  # Set if the draws are independent, and each is 0 or this.
    # What one draw more or fewer, beyond a jump or far in a tail, would move the value by.
    # `stderr` knows nothing of places that no draw happened to reach, so the interval adds this.
    grain: float = 0.0
    limits: tuple[float, float] = (-math.inf, math.inf)  # Where the true value must lie.
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)  # Each method has its own.
    method: str = ""
    seed: int | None = None

    @property
    def variance(self) -> float:
        """The variance per draw, where each evaluation counts as one draw."""
        return self.stderr * self.stderr * self.evaluations

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """A confidence interval: Wilson's for a share of hits, else Student's and the grain."""
        from scipy import special

        if not (isinstance(level, Real) and 0 < level < 1):
            raise UsageError(f"the level must lie between 0 and 1, such as 0.95, not {level!r}")
        tail = (1 - level) / 2
        if self.hit_value is not None:
            ends = _wilson(self.value / self.hit_value, self.evaluations, -special.ndtri(tail))
            low, high = sorted(float(end * self.hit_value) for end in ends)
            return low, high
        margin = -float(special.stdtrit(min(self.degrees_of_freedom, 1e12), tail)) * self.stderr
        # A place that expects -log(tail) draws is left empty with the chance `tail`.
        if self.grain > _FINE * self.stderr:
            margin = math.hypot(margin, math.log(tail) * self.grain)
        low, high = self.limits
        return min(max(self.value - margin, low), high), max(min(self.value + margin, high), low)

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        how = ", ".join(filter(None, [self.method, f"{self.evaluations:,} evaluations"]))
        return f"{rounded(self.value, self.stderr)} +/- {self.stderr:.2g} ({how})"


class EstimateFields(TypedDict, total=False):
    """What an estimator may set in an `Estimate`."""

    value: float
    stderr: float
    evaluations: int
    degrees_of_freedom: float
    variance_ratio: float | None
    effective_sample_size: float | None
    hit_value: float | None
    grain: float
    limits: tuple[float, float]
    warnings: tuple[str, ...]
    details: Mapping[str, object]
    method: str
    seed: int | None


def rounded(value: float, stderr: float) -> str:
    """`value` down to the second digit of its error."""
    if not value or not 0 < stderr < math.inf:
        return f"{value:.12g}"
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(stderr)) + 2
    return f"{value:#.{min(max(digits, 2), 16)}g}".removesuffix(".")


def _wilson(share: float, trials: int, z: float) -> tuple[float, float]:
    pull = z * z / trials
    reach = math.sqrt(pull * max(share * (1 - share), 0) + pull * pull / 4)
    high = (share + pull / 2 + reach) / (1 + pull)
    # From the product of the two roots, so that no hits give exactly 0.
    return share * share / ((1 + pull) * high), min(high, 1.0)
