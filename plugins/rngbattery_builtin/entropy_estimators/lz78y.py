"""Section 6.3.10: guess from a dictionary of the first 65,536 contexts of 1 to 16 symbols.

The guess is the follower with the highest count in any context that matches. A tie goes to the
longest context, and then to the highest symbol.
"""

import numpy as np

from rngbattery.plugin import EntropyEstimator, Symbols, kernel
from rngbattery_builtin.entropy_estimators.bounds import require
from rngbattery_builtin.entropy_estimators.contexts import LONGEST_CONTEXT, new_table, slot_of
from rngbattery_builtin.entropy_estimators.prediction import Scoreboard, blank_record, rows_for

_MOST_CONTEXTS = 65_536
# A follower's claim is its count, then the length of its context, then the symbol, as one number.
_ONCE = 2**16


@kernel
def _record_bits(bits: np.ndarray, hits: np.ndarray) -> None:
    """A context of bits, under a leading 1, is its own index in `claims`."""
    claims = np.zeros((2 << LONGEST_CONTEXT, 2), np.int64)
    history, room = 0, _MOST_CONTEXTS
    for place in range(bits.size):
        bit = bits[place]
        if place >= LONGEST_CONTEXT:
            best = 0
            for length in range(LONGEST_CONTEXT, 0, -1):
                context = np.uint32(history & (1 << length) - 1 | 1 << length)
                claim = max(claims[context, 0], claims[context, 1])
                best = max(best, claim)
                if room and not claim:
                    room -= 1
                    claims[context, 0], claims[context, 1] = 256 * length, 256 * length + 1
                    claim = 1
                claims[context, bit] += _ONCE * (claim > 0)
            hits[place >> 6] |= np.uint64((best > 0) & (best & 1 == bit)) << (place & 63)
        history = (2 * history + bit) & 0xFFFF


@kernel
def _record(values: np.ndarray, numbers: np.ndarray, counts: np.ndarray, hits: np.ndarray) -> None:
    claims = np.zeros(counts.shape[0], np.int64)  # The best of each context.
    path = np.zeros(LONGEST_CONTEXT + 1, np.int64)  # The number of the context of each length.
    numbered, room = 0, _MOST_CONTEXTS
    for place in range(LONGEST_CONTEXT, values.size):
        symbol, depth, best = values[place], 0, 0
        while depth < LONGEST_CONTEXT:
            key = 256 * path[depth] + values[place - depth - 1]
            slot = slot_of(numbers, key)
            if not numbers[slot, 1]:
                if not room:
                    break
                numbered += 1
                numbers[slot, 0], numbers[slot, 1] = key, numbered
            depth += 1
            path[depth] = numbers[slot, 1]
        # The longest go in first, so the last few that have a number may find no room.
        for length in range(depth, 0, -1):
            context = path[length]
            best = max(best, claims[context])
            if claims[context] or room:
                room -= claims[context] == 0
                counts[context, symbol] += 1
                claim = _ONCE * counts[context, symbol] + 256 * length + symbol
                claims[context] = max(claims[context], claim)
        hits[place >> 6] |= np.uint64((best > 0) & (best & 255 == symbol)) << (place & 63)


class Lz78y(EntropyEstimator):
    name = "lz78y"
    description = "guessing from a dictionary of strings"
    finding = "strings that were seen before help to predict the next value"
    cost = 3.0

    def estimate(self, symbols: Symbols) -> float:
        require(symbols, LONGEST_CONTEXT + 2)
        hits = blank_record(rows_for(len(symbols)), 1)
        if symbols.alphabet == 2:
            _record_bits(symbols.values, hits[:, 0])
        else:
            entries = min(LONGEST_CONTEXT * len(symbols), _MOST_CONTEXTS + LONGEST_CONTEXT)
            counts = np.zeros((entries + 1, symbols.alphabet), np.int32)
            _record(symbols.values, new_table(entries), counts, hits[:, 0])
        board = Scoreboard(1)
        board.add(hits)
        return board.entropy(len(symbols) - LONGEST_CONTEXT - 1, symbols.alphabet)
