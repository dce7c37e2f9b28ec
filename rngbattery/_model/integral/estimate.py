"""The result of an estimator."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from rngbattery._basics.errors import UsageError


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A value and how far to trust it. With the same `seed`, the call gives the same estimate."""

    value: float
    stderr: float
    evaluations: int
    degrees_of_freedom: float = math.inf  # Of `stderr`.
    variance_ratio: float | None = None  # Plain sampling's variance over this method's.
    effective_sample_size: float | None = None
    hit_value: float | None = None  # Set if every draw was either 0 or this.
    warnings: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    method: str = ""
    seed: int | None = None

    @property
    def variance(self) -> float:
        """The variance per draw, where each evaluation counts as one draw."""
        return self.stderr * self.stderr * self.evaluations

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """A confidence interval: Student's, or Wilson's for a share of hits."""
        from scipy import special

        if not (isinstance(level, Real) and 0 < level < 1):
            raise UsageError(f"the level must lie between 0 and 1, such as 0.95, not {level!r}")
        tail = (1 - level) / 2
        if self.hit_value is not None:
            ends = _wilson(self.value / self.hit_value, self.evaluations, -special.ndtri(tail))
            low, high = sorted(float(end * self.hit_value) for end in ends)
            return low, high
        margin = -float(special.stdtrit(min(self.degrees_of_freedom, 1e12), tail)) * self.stderr
        return self.value - margin, self.value + margin

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        how = ", ".join(filter(None, [self.method, f"{self.evaluations:,} evaluations"]))
        return f"{rounded(self.value, self.stderr)} +/- {self.stderr:.2g} ({how})"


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
