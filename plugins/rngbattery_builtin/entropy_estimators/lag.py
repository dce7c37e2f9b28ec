"""Section 6.3.8: guess that a symbol equals the one from 1 to 128 places back."""

import numpy as np

from rngbattery.plugin import EntropyEstimator, Symbols, kernel
from rngbattery_builtin.entropy_estimators.bounds import require
from rngbattery_builtin.entropy_estimators.prediction import Scoreboard, records

_LAGS = 128
_LEAD_IN = _LAGS // 64  # Words before the first symbol.


@kernel
def _record(planes: np.ndarray, present: np.ndarray, first_row: int, hits: np.ndarray) -> None:
    """Compare 64 symbols at once, a bit plane at a time."""
    for row in range(hits.shape[0]):
        word = first_row + row + _LEAD_IN
        for back in range(_LEAD_IN):
            out = hits[row, 64 * back : 64 * back + 64]
            here, near, far = present[word], present[word - back] << 1, present[word - back - 1]
            for step in range(64):
                out[step] = here & (near << step | far >> (63 - step))
            for plane in planes:
                here, near, far = plane[word], plane[word - back] << 1, plane[word - back - 1]
                for step in range(64):
                    out[step] &= ~here ^ (near << step | far >> (63 - step))


def _as_words(flags: np.ndarray) -> np.ndarray:
    packed = np.packbits(flags, bitorder="little")
    return np.pad(packed, (8 * _LEAD_IN, -len(packed) % 8)).view("<u8")


class Lag(EntropyEstimator):
    name = "lag"
    description = "guessing the value 1 to 128 places back"
    finding = "values tend to repeat at a fixed distance, as with hum or a clock that leaks in"
    tracks_drift = True
    cost = 0.5

    def estimate(self, symbols: Symbols) -> float:
        require(symbols, 3)
        values = symbols.values
        width = (symbols.alphabet - 1).bit_length()
        flags = (values & 1 << bit if width > 1 else values for bit in range(width))
        planes = np.stack([_as_words(own) for own in flags])
        present = _as_words(np.ones(len(values), bool))
        board = Scoreboard(_LAGS)
        for row, hits in records(len(values), _LAGS):
            _record(planes, present, row, hits)
            board.add(hits)
        return board.entropy(len(symbols) - 1, symbols.alphabet)
