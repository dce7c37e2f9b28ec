"""How alpha is spent: over the looks of a run, and among the p-values of one look.

The parts add up to alpha at most, and that union bound needs no independence.
"""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from rngbattery._engine.schedule import MAX_LOOKS

SHORT_RUN = 2**18  # Values, up to which tests get their `alpha_share`.

_MOST_FIXED = 0.9

# Only an end that owes nothing to what the data showed may spend all that is left.
Occasion = Literal["doubling", "pause", "end"]


class Thresholds(NamedTuple):
    """The log10 of the p-values below which a test fails."""

    ordinary: float
    fixed: dict[str, float]  # Of the tests with a share of their own.

    def of(self, key: str) -> float:
        return self.fixed.get(key, self.ordinary)


def part_of_look(occasion: Occasion, doublings: int) -> float:
    """Each doubling that was passed has spent its part, and kept as much back for a pause."""
    each = 1 / (2 * MAX_LOOKS)
    return max(1 - 2 * doublings * each, 0.5) if occasion == "end" else each


def divided(alpha: float, counts: Mapping[str, int], shares: Mapping[str, float]) -> Thresholds:
    """`counts` has the number of p-values of each test. Those with no share get equal parts."""
    shares = {key: share for key, share in shares.items() if share > 0 and counts.get(key)}
    others, wanted = sum(n for key, n in counts.items() if key not in shares), sum(shares.values())
    fixed = min(wanted, _MOST_FIXED) if others else 1.0
    log10_alpha = math.log10(alpha)
    own = {
        key: log10_alpha + math.log10(fixed * share / wanted / counts[key])
        for key, share in shares.items()
    }
    if not others:
        return Thresholds(min(own.values(), default=log10_alpha), own)
    return Thresholds(log10_alpha + math.log10((1 - fixed) / others), own)
