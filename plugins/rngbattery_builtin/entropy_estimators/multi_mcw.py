"""Section 6.3.7: guess the most common of the last 63, 255, 1023 or 4095 symbols.

Of equally common symbols, the one seen last is the guess.
"""

import numpy as np

from rngbattery.plugin import EntropyEstimator, Symbols, kernel
from rngbattery_builtin.entropy_estimators.bounds import require
from rngbattery_builtin.entropy_estimators.prediction import Scoreboard, blank_record

_WINDOWS = (63, 255, 1023, 4095)
_ONCE = 2**32  # A symbol's standing is its count times this, plus where it was last seen.


@kernel
def _record_majority(bits: np.ndarray, window: int, hits: np.ndarray) -> None:
    """The windows are odd, so two symbols never tie."""
    ones = np.int64(0)
    for place in range(window):
        ones += bits[place]
    for row in range(window >> 6, hits.size):
        word = np.uint64(0)
        for place in range(max(64 * row, window), min(64 * row + 64, bits.size)):
            bit = np.int64(bits[np.uint32(place)])
            word |= np.uint64((2 * ones > window) == bit) << (place & 63)
            ones += bit - np.int64(bits[np.uint32(place - window)])
        hits[row] = word


@kernel
def _record_mode(values: np.ndarray, alphabet: int, window: int, hits: np.ndarray) -> None:
    standings = np.zeros(alphabet, np.int64)
    mode = 0
    ceiling = 0  # No symbol but the mode stands higher, so a search is seldom needed.
    for place in range(values.size):
        symbol = values[place]
        if place >= window:
            hits[place >> 6] |= np.uint64(symbol == mode) << (place & 63)
            standings[values[place - window]] -= _ONCE
        standings[symbol] = (standings[symbol] & -_ONCE) + _ONCE + place
        if symbol != mode:
            ceiling = max(ceiling, standings[symbol])
        if ceiling > standings[mode]:
            highest = ceiling = 0
            for other in range(alphabet):
                highest = max(highest, standings[other])
            for other in range(alphabet):
                ceiling = max(ceiling, standings[other] if standings[other] < highest else 0)
            mode = values[highest & (_ONCE - 1)]


class MultiMcw(EntropyEstimator):
    name = "multi_mcw"
    description = "guessing the most common recent value"
    finding = "the source favours one value, or one that changes over time, as when it drifts"
    cost = 0.6

    def estimate(self, symbols: Symbols) -> float:
        require(symbols, _WINDOWS[-1] + 1)
        hits = blank_record(len(symbols), len(_WINDOWS))
        for window, own in zip(_WINDOWS, hits.T, strict=True):
            if symbols.alphabet == 2:
                _record_majority(symbols.values, window, own)
            else:
                _record_mode(symbols.values, symbols.alphabet, window, own)
        board = Scoreboard(len(_WINDOWS))
        board.add(hits)
        return board.entropy(len(symbols) - _WINDOWS[0], symbols.alphabet)
