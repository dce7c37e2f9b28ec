"""What a method gained over plain sampling."""

import math

from rngbattery.plugin import Moments


def variance_ratio(plain_deviation: float, own_deviation: float) -> float:
    """Both are standard deviations per evaluation. A constant integrand leaves nothing to gain."""
    if not own_deviation:
        return math.inf if plain_deviation else 1.0
    ratio = plain_deviation / own_deviation
    return ratio * ratio


def warnings_after_reduction(plain: Moments, reduced: Moments) -> tuple[str, ...]:
    """If only rounding is left, judge what cancelled: the mean of a Cauchy law does, too."""
    cancelled = reduced.is_constant or reduced.deviation <= 1e-9 * plain.deviation
    return (plain if cancelled or plain.is_constant else reduced).warnings()
