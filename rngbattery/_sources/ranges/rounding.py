"""How floats were rounded, and how far that may have moved each of them."""

from typing import NamedTuple

import numpy as np

MAX_DIGITS = 15  # A double keeps this many decimal digits.
POWERS_OF_TEN = np.array([float(f"1e{power}") for power in range(-323, 309)])

_EXACT_POWERS = 22  # Up to 10^22, so that scaling by one rounds only once.
_SCREEN = 64


class SignificantBits(NamedTuple):
    """A binary format narrower than a double."""

    bits: int
    least_exponent: int  # As np.frexp counts it. Smaller numbers are subnormal.

    def reach(self, floats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How far below and above each float lie the numbers that round to it."""
        fractions, exponents = np.frexp(floats)
        exponents = np.where(floats == 0, self.least_exponent, exponents)
        above = np.ldexp(0.5, np.maximum(exponents, self.least_exponent) - self.bits)
        opens_binade = (fractions == 0.5) & (exponents > self.least_exponent)
        return np.where(opens_binade, above / 2, above), above

    def spells(self, floats: np.ndarray) -> bool:
        return not np.any(floats % (2 * self.reach(floats)[1]))


class SignificantDigits(NamedTuple):
    """As after %g or %e."""

    digits: int

    def reach(self, floats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        leading = decades(floats)
        above = power_of_ten(leading + 1 - self.digits) / 2
        return np.where(floats == power_of_ten(leading), above / 10, above), above


class Decimals(NamedTuple):
    """As after %f."""

    places: int

    def reach(self, floats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        half = np.full(len(floats), 10.0**-self.places / 2)
        return half, half


Rounding = SignificantBits | SignificantDigits | Decimals

BFLOAT16, HALF, SINGLE = (
    SignificantBits(8, -125),
    SignificantBits(11, -13),
    SignificantBits(24, -125),
)


def decades(floats: np.ndarray) -> np.ndarray:
    """floor(log10 |x|), exact at the powers of ten."""
    return np.searchsorted(POWERS_OF_TEN, abs(floats), side="right") - 324


def power_of_ten(exponents: np.ndarray) -> np.ndarray:
    return POWERS_OF_TEN[np.clip(exponents + 323, 0, len(POWERS_OF_TEN) - 1)]


def fixed_decimals(floats: np.ndarray) -> int | None:
    """The fewest decimal places that spell every number, as after %.6f."""
    for places in range(MAX_DIGITS + 1):
        if float(abs(floats).max(initial=0)) * 10**places > 10**MAX_DIGITS:
            break
        if all(_spelled(part, np.full(len(part), places)) for part in (floats[:_SCREEN], floats)):
            return places
    return None


def significant_digits(floats: np.ndarray) -> int | None:
    """The fewest significant digits that spell every number, as after %g."""
    floats = floats[floats != 0]
    leading = decades(floats)
    for digits in range(1, MAX_DIGITS + 1):
        places = digits - 1 - leading
        if _spelled(floats[:_SCREEN], places[:_SCREEN]) and _spelled(floats, places):
            return digits
    return None


def _spelled(floats: np.ndarray, places: np.ndarray) -> bool:
    checkable = abs(places) <= _EXACT_POWERS
    floats, places = floats[checkable], places[checkable]
    up, down = power_of_ten(np.maximum(places, 0)), power_of_ten(np.maximum(-places, 0))
    return bool(len(floats)) and np.array_equal(np.rint(floats * up / down) / up * down, floats)
