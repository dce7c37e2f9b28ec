"""Where bugs live: the values of a numeric parameter that are worth a look, in three ranks."""

import math
from collections.abc import Iterable

_FAR = 25, 30, 38, 39, 45, 50, 100, 150, 160, 200, 250, 300  # Where floats and their squares end.
_WIDTHS = 7, 8, 15, 16, 23, 24, 31, 32, 52, 53, 62, 63, 64, 128  # Of integers and of fractions.
_SWITCHES = 3, 4, 5, 6, 8, 12, 15, 20, 30, 50, 200, 500  # Where methods tend to take over.
_NEARNESS = 1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12


def of_reals(low: float, high: float) -> list[list[float]]:
    decades = [float(f"1e{side * power}") for power in (*range(21), *_FAR) for side in (-1, 1)]
    near = []
    for end, side in (low, 1), (high, -1):
        if end and math.isfinite(end):
            reach = min(high - low, abs(end))
            near += [float(f"{end + side * reach * step:.15g}") for step in _NEARNESS]
            near.append(math.nextafter(end, side * math.inf))
    twos = [2.0 ** (side * power) for power in (*range(1, 13), *_WIDTHS) for side in (-1, 1)]
    fractions = [1 / 3, 2 / 3, 0.3, 0.7, 0.75, 0.9, 0.99, 1.1, 1.5, 2.5, 3.5, 10.5]
    beside = [x + side * step for x in (0.5, 1, 2) for step in (1e-3, 1e-8) for side in (-1, 1)]
    ranks = (
        [low, high, *_signed([0, 0.5, 1, 2])],
        [*_signed(decades), *near],
        _signed([*twos, *fractions, *_SWITCHES, *beside]),
    )
    return [[float(x) for x in rank if low <= x <= high and math.isfinite(x)] for rank in ranks]


def of_integers(low: int, high: int) -> list[list[int]]:
    bits = max(abs(low), abs(high)).bit_length()
    powers = [p for p in range(bits * 3 // 10 + 2) if p <= 20 or p in _FAR]
    widths = [2**width + step for width in _WIDTHS for step in (-1, 0, 1)]
    twos = [factor << power for power in range(min(bits, 65)) for factor in (1, 3)]
    ranks = (
        [low, high, *_signed([0, 1, 2, 3, 10])],
        [low + 1, high - 1, *_signed([*(10**power for power in powers), *widths, *range(4, 10)])],
        _signed([*twos, *_SWITCHES, *range(11, 34)]),
    )
    return [[x for x in rank if low <= x <= high] for rank in ranks]


def _signed(sizes: Iterable[float]) -> list:
    return [side * size for size in sizes for side in (1, -1) if size or side > 0]
