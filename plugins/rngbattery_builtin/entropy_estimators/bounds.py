"""The confidence bounds that the estimators share."""

import math
from collections.abc import Callable

from rngbattery.plugin import NotApplicable, Symbols

# The normal law's 99.5% point. The standard prints 2.576, and NIST's program uses every digit.
Z = 2.5758293035489008


def require(symbols: Symbols, least: int) -> None:
    if len(symbols) < least:
        raise NotApplicable(f"it needs {least:,} values")


def upper_bound(share: float, trials: int) -> float:
    """The top of the 99% interval of a probability that was seen as `share`."""
    if trials < 2:
        return 1.0
    return min(1.0, share + Z * math.sqrt(share * (1 - share) / (trials - 1)))


def largest_where(holds: Callable[[float], bool], low: float) -> float:
    """The probability from `low` to 1 at which `holds` stops being true; `low` if it never is."""
    if low >= 1 or not holds(low):
        return low
    high = 1.0
    while high - low > 1e-13:
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return high
