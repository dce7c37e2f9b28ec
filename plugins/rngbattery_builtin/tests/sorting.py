"""Sorting keys that are spread evenly, in linear time.

On half a million keys NumPy's sort takes three times as long with AVX2, and 15 times on a Zen 4.
"""

import numpy as np

from rngbattery.plugin import kernel
from rngbattery_builtin.tests.simd import unrolled

_FEWEST_KEYS = 2**12  # More than a small input has, which therefore compiles nothing.
_MOVES_A_KEY = 4
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@kernel
@unrolled
def _sort_by_digit(keys: np.ndarray, shift: np.uint64, places: np.ndarray, out: np.ndarray) -> None:
    """Stable. `places` has a zero for each value of the digit."""
    mask, place = np.uint64(places.size - 1), np.uint64(0)
    for i in range(keys.size):
        places[keys[i] >> shift & mask] += np.uint64(1)
    for digit in range(places.size):
        places[digit], place = place, place + places[digit]
    for i in range(keys.size):
        key = keys[i]
        place = places[key >> shift & mask]
        places[key >> shift & mask] = place + np.uint64(1)
        out[place] = key


@kernel
def _sort_by_insertion(keys: np.ndarray, moves: int) -> bool:
    """False if it takes more moves."""
    for i in range(keys.size - 1):
        key, place = keys[i + 1], i + 1
        if keys[i] > key:
            while place > 0 and keys[np.uint64(place - 1)] > key:
                keys[np.uint64(place)] = keys[np.uint64(place - 1)]
                place -= 1
            keys[np.uint64(place)] = key
            moves -= i + 1 - place
            if moves < 0:
                return False
    return True


def sort_keys(keys: np.ndarray) -> None:
    """In place, for uint64. Keys that crowd together are sorted too, by NumPy."""
    if keys.size > _FEWEST_KEYS:
        # The two leading digits tell most keys apart, and leave little to insert.
        width, spare = (keys.size.bit_length() + 1) // 2, np.empty_like(keys)
        shift = max(int(keys.max()).bit_length() - 2 * width, 0)
        _sort_by_digit(keys, np.uint64(shift), np.zeros(2**width, np.uint64), spare)
        _sort_by_digit(spare, np.uint64(shift + width), np.zeros(2**width, np.uint64), keys)
        if _sort_by_insertion(keys, _MOVES_A_KEY * keys.size):
            return
    keys.sort()


def count_repeats(keys: np.ndarray) -> int:
    """How many of the uint64 keys equal an earlier one. They are overwritten."""
    keys *= _GOLDEN  # This spreads them, and keeps different keys different.
    sort_keys(keys)
    return int(np.count_nonzero(keys[1:] == keys[:-1]))
