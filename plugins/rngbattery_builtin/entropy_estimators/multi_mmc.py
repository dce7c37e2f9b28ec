"""Section 6.3.9: guess what has most often followed the last 1 to 16 symbols.

Each order counts at most 100,000 pairs of a context and its follower, and a tie goes to the
highest symbol. As in NIST's program, and not in the standard's text, a leader that has never seen
the context passes, which does not end a run of right guesses.
"""

import numpy as np

from rngbattery.plugin import EntropyEstimator, Symbols, kernel
from rngbattery_builtin.entropy_estimators.bounds import require
from rngbattery_builtin.entropy_estimators.contexts import LONGEST_CONTEXT, new_table, slot_of
from rngbattery_builtin.entropy_estimators.prediction import (
    ROWS_AT_ONCE,
    Scoreboard,
    blank_record,
    rows_for,
)

_MOST_PAIRS = 100_000


@kernel
def _record_bits(
    bits: np.ndarray,
    first_row: int,
    counts: np.ndarray,
    room: np.ndarray,
    hits: np.ndarray,
    passes: np.ndarray,
) -> None:
    """A context of bits, under a leading 1, is its own index in `counts`."""
    first = 64 * first_row
    histories = np.empty(min(64 * hits.shape[0], bits.size - first), np.uint32)
    history = 0
    for place in range(max(first - LONGEST_CONTEXT, 0), first + histories.size):
        history = (2 * history + bits[place]) & 0xFFFFFF
        histories[max(place - first, 0)] = history
    for order in range(1, LONGEST_CONTEXT + 1):
        mark = 2 << order
        for row in range(hits.shape[0]):
            right = unseen = np.uint64(0)
            for index in range(max(64 * row, order - first), min(64 * row + 64, histories.size)):
                pair = np.uint32(histories[np.uint32(index)] & mark - 1 | mark)
                own, other = np.int64(counts[pair]), np.int64(counts[np.uint32(pair ^ 1)])
                if own:
                    right |= np.uint64(own + (pair & 1) > other) << (index & 63)
                    counts[pair] = own + 1
                else:
                    unseen |= np.uint64(other == 0) << (index & 63)
                    counts[pair] = room[order] > 0
                    room[order] -= 1
            hits[row, order - 1], passes[row, order - 1] = right, unseen


@kernel
def _record_order(
    values: np.ndarray,
    order: int,
    contexts: np.ndarray,
    tables: tuple[np.ndarray, np.ndarray],
    hits: np.ndarray,
    passes: np.ndarray,
) -> None:
    """`contexts` holds the number of the shorter context at each place, and gets this order's.

    It is 0 for a context that there was no room for, and so for every longer one.
    """
    numbers, counts = tables
    favourites = np.zeros(min(values.size, _MOST_PAIRS) + 1, np.int64)  # Count * 256 + symbol.
    known, room = 0, _MOST_PAIRS
    for place in range(order, values.size):
        symbol, bit = values[place], np.uint64(1) << (place & 63)
        context = 0
        if contexts[place]:
            key = 256 * contexts[place] + values[place - order]
            slot = slot_of(numbers, key)
            if not numbers[slot, 1] and room > 0:
                known += 1
                numbers[slot, 0], numbers[slot, 1] = key, known
            context = contexts[place] = numbers[slot, 1]
        if not favourites[context]:
            passes[place >> 6] |= bit
        else:
            hits[place >> 6] |= bit * np.uint64(favourites[context] & 255 == symbol)
        if not context:
            room -= 1
            continue
        key = 256 * context + symbol
        slot = slot_of(counts, key)
        if counts[slot, 1] or room > 0:
            room -= counts[slot, 1] == 0
            counts[slot, 0] = key
            counts[slot, 1] += 1
            favourites[context] = max(favourites[context], 256 * counts[slot, 1] + symbol)


class MultiMmc(EntropyEstimator):
    name = "multi_mmc"
    description = "guessing by Markov models of order 1 to 16"
    finding = "the last few values help to predict the next: the source has memory"
    cost = 3.0

    def estimate(self, symbols: Symbols) -> float:
        require(symbols, 3)
        values, rows = symbols.values, rows_for(len(symbols))
        board = Scoreboard(LONGEST_CONTEXT)
        if symbols.alphabet == 2:
            counts = np.zeros(4 << LONGEST_CONTEXT, np.uint32)
            room = np.full(LONGEST_CONTEXT + 1, _MOST_PAIRS)
            for row in range(0, rows, ROWS_AT_ONCE):
                hits = blank_record(min(ROWS_AT_ONCE, rows - row), LONGEST_CONTEXT)
                passes = np.zeros_like(hits)
                _record_bits(values, row, counts, room, hits, passes)
                board.add(hits, passes)
        else:
            hits, passes = blank_record(rows, LONGEST_CONTEXT), blank_record(rows, LONGEST_CONTEXT)
            contexts = np.ones(len(values), np.int32)
            entries = min(len(values), _MOST_PAIRS)
            for column in range(LONGEST_CONTEXT):
                tables = new_table(entries), new_table(entries)
                _record_order(
                    values, column + 1, contexts, tables, hits[:, column], passes[:, column]
                )
            board.add(hits, passes)
        return board.entropy(len(values) - 2, symbols.alphabet)
