"""Integers that were printed with too few digits, such as 3.1748396e+09.

Each is replaced by a sound choice among the integers that print as it does, or as its neighbour
does. Taking the two together makes that set the same whichever way the printer rounds a tie.
"""

from collections.abc import Sequence
from typing import Self

import numpy as np

from rngbattery._sources.ranges.scale import noise_at

_POWERS = np.array([10**power for power in range(20)], np.uint64)
_FEWEST_DIGITS = 3  # Fewer are round by design.
_MOST_DIGITS = 12  # In later ones, the grid of the doubles that held the integers may show.
_ENOUGH_NUMBERS = 4


class RoundedIntegers:
    def __init__(self, digits: int, most: float) -> None:
        self._digits, self._position = digits, 0
        slack = 1 + 10.0 ** (1 - digits)
        # A range most likely ends at the next round number, and noise must not lead past it.
        ends = [2**bits for bits in range(65)] + [
            d * 10**p for d in range(2, 11) for p in range(19)
        ]
        self._last = np.uint64(min((end for end in ends if end * slack > most), default=2**64) - 1)
        self.largest = 2**64 * slack
        self.note = (
            f"The integers were rounded in printing: only their first {digits} digits are tested."
        )

    @classmethod
    def find(cls, spelled: Sequence[str], numbers: np.ndarray) -> Self | None:
        """`spelled` has some of the whole `numbers`, as Python would spell them."""
        digits = max(map(_significant_digits, spelled), default=0)
        exact_below = min(10**digits, 2**53)
        floats = {cell for cell in spelled if not cell.lstrip("+-").isdigit()}
        shortened = sum(abs(float(cell)) >= exact_below for cell in floats)
        if shortened >= _ENOUGH_NUMBERS and digits >= _FEWEST_DIGITS:
            return cls(min(digits, _MOST_DIGITS), float(abs(numbers).max()))
        return None

    def restore(self, sizes: np.ndarray) -> np.ndarray:
        one = np.uint64(1)
        lengths = np.searchsorted(_POWERS.astype(np.float64), sizes, side="right")
        steps = _POWERS[np.maximum(lengths - self._digits, 0)]
        leading = np.rint(sizes / steps).astype(np.uint64)
        even = leading & ~one
        # Below a power of ten the steps are ten times as fine.
        below = steps // np.where(even == _POWERS[self._digits - 1], np.uint64(20), np.uint64(2))
        first = even * steps - below
        counts = steps + steps // np.uint64(2) + below
        counts = np.where(
            first <= self._last, np.minimum(counts - one, self._last - first) + one, counts
        )
        noise = noise_at(self._position, len(sizes))
        self._position += len(sizes)
        restored = first + (noise * counts).astype(np.uint64)
        return np.where(steps > one, restored, leading)


def _significant_digits(cell: str) -> int:
    mantissa, _, exponent = cell.lstrip("+-").partition("e")
    digits = mantissa.replace(".", "").lstrip("0")
    return len(digits if exponent else digits.rstrip("0"))
