"""Exactly uniform words and floats from a source of any resolution.

A value x out of m stands for the cell [x/m, (x+1)/m). Sound noise picks a point in that cell.
For a perfect source the point is exactly uniform, so nothing below the resolution can fail.
"""

import numpy as np

from rngbattery._kernels.decorator import kernel
from rngbattery._kernels.intrinsics import multiply_high

SMALLEST_UNIFORM = 2.0**-54
LARGEST_UNIFORM = 1 - 2.0**-53


@kernel
def _scale(values: np.ndarray, noise: np.ndarray, ratio: np.uint64, words: np.ndarray) -> None:
    for i in range(values.size):
        fraction = values[i] * ratio
        carry = fraction + multiply_high(noise[i], ratio) < fraction
        words[i] = multiply_high(values[i], ratio) + np.uint64(carry)


def dithered_words(values: np.ndarray, size: int, key: int) -> np.ndarray:
    """floor(2^b (x + noise) / size), for the b whole bits that `size` holds."""
    bits = size.bit_length() - 1
    words = np.empty(values.size, np.uint64)
    noise = np.random.SFC64(key).random_raw(values.size)
    _scale(values.astype(np.uint64), noise, np.uint64((1 << (64 + bits)) // size), words)
    return words


def cell_points(values: np.ndarray, size: int, key: int | None = None) -> np.ndarray:
    """Floats strictly inside (0, 1): each cell's middle, or with a key a random point of it."""
    points = values.astype(np.float64)
    if key is None or size >= 2**53:
        points += 0.5
    else:
        points += np.random.Generator(np.random.SFC64(key)).random(values.size)
    points *= 1 / size
    return np.clip(points, SMALLEST_UNIFORM, LARGEST_UNIFORM, out=points)
