"""Section 6.3.4: Maurer's statistic, the mean log distance back to an equal block of 6 bits.

Its lower 99% bound is matched by a source with one likely block and 63 equally unlikely ones.
"""

import math

import numpy as np

from rngbattery.plugin import EntropyEstimator, Symbols, kernel
from rngbattery_builtin.entropy_estimators.bounds import Z, largest_where, require

_BLOCK_BITS = 6
_KINDS = 2**_BLOCK_BITS
_WARM_UP = 1000  # Blocks that only fill the dictionary.
_SPREAD_FACTOR = 0.5907  # The standard's allowance for dependent distances.


@kernel
def _log_distance_sums(bits: np.ndarray, logs: np.ndarray) -> tuple[float, float]:
    last_seen = np.zeros(_KINDS, np.int64)  # Counted from 1.
    total = squares = 0.0
    for index in range(logs.size):
        block = 0
        for offset in range(_BLOCK_BITS):
            block = 2 * block + bits[index * _BLOCK_BITS + offset]
        if index >= _WARM_UP:
            log = logs[index - last_seen[block]]
            total += log
            squares += log * log
        last_seen[block] = index + 1
    return total, squares


@kernel
def _expected_sum(chance: float, logs: np.ndarray) -> float:
    """What a block of this chance adds to the expected sum: the standard's G, times its v.

    The standard's double sum is taken by distance, so that it needs one pass.
    """
    total, none_between = 0.0, 1.0
    for distance in range(1, logs.size + 1):
        after_an_equal = chance * (logs.size - max(distance, _WARM_UP))
        first_of_its_kind = distance > _WARM_UP
        total += logs[distance - 1] * none_between * (after_an_equal + first_of_its_kind)
        none_between *= 1 - chance
        if none_between < 1e-18:
            break
    return chance * total


class Compression(EntropyEstimator):
    name = "compression"
    description = "how soon blocks of 6 bits recur"
    finding = "some short patterns of bits recur sooner than chance allows"
    binary_only = True
    cost = 0.3

    def estimate(self, symbols: Symbols) -> float:
        require(symbols, _BLOCK_BITS * (_WARM_UP + 1))
        logs = np.arange(1.0, len(symbols) // _BLOCK_BITS + 1)
        np.log2(logs, out=logs)
        count = len(logs) - _WARM_UP
        total, squares = _log_distance_sums(symbols.values, logs)
        if count == 1:  # One distance has no spread. These are the answers of NIST's program.
            return 0.0 if total else 1.0
        spread = _SPREAD_FACTOR * math.sqrt(squares / (count - 1) - (total / count) ** 2)
        lowest = total - Z * spread * math.sqrt(count)

        def expects_more(chance: float) -> bool:
            others = _expected_sum((1 - chance) / (_KINDS - 1), logs)
            return _expected_sum(chance, logs) + (_KINDS - 1) * others > lowest

        likeliest = largest_where(expects_more, 1 / _KINDS) if lowest > 0 else 1.0
        return -math.log2(likeliest) / _BLOCK_BITS
