"""Section 6.3.9: guess what has most often followed the last 1 to 16 symbols.

Each order counts at most 100,000 pairs of a context and its follower, and a tie goes to the
highest symbol. As in NIST's program, and not in the standard's text, a leader that has never seen
the context passes, which does not end a run of right guesses.
"""

import numpy as np

from rngbattery.plugin import EntropyEstimator, Symbols, kernel
from rngbattery_builtin.entropy_estimators.bounds import require
from rngbattery_builtin.entropy_estimators.contexts import LONGEST_CONTEXT, new_table, slot_of
from rngbattery_builtin.entropy_estimators.prediction import Scoreboard, blank_record, records

_MOST_PAIRS = 100_000


@kernel
def _record_bits(
    bits: np.ndarray,
    first_row: int,
    tables: tuple[np.ndarray, np.ndarray, np.ndarray],
    room: int,
    hits: np.ndarray,
    passes: np.ndarray,
) -> int:
    """A context of bits, under a leading 1, is its own index. Return the room that is left.

    A context's margin is 0 until it is seen, and then 1 plus twice the lead of ones over zeros.
    Only the highest order has enough pairs to run out of room.
    """
    margins, counted, outcomes = tables
    history = 0
    for place in range(max(64 * first_row - LONGEST_CONTEXT, 0), 64 * first_row):
        history = 2 * history + bits[place]
    for row in range(hits.shape[0]):
        start = 64 * (first_row + row)
        count = min(64, bits.size - start)
        for index in range(count):
            bit = np.int64(bits[np.uint32(start + index)])
            sign = 2 * bit - 1
            for column in range(LONGEST_CONTEXT):
                context = np.uint32(history & (2 << column) - 1 | 2 << column)
                margin = margins[context]
                outcomes[column, np.uint32(index)] = margin * sign
                margins[context] = (margin | 1) + 2 * sign
            pair = np.uint32((2 * history + bit) & (2 << LONGEST_CONTEXT) - 1)
            if start + index < LONGEST_CONTEXT:  # Take back the contexts that begin too early.
                for column in range(start + index, LONGEST_CONTEXT):
                    margins[history | 2 << column] = 0
            elif not counted[pair]:
                if room:
                    counted[pair], room = True, room - 1
                else:
                    margins[context] = margin
            history = int(np.int64(pair))
        for column in range(LONGEST_CONTEXT):
            right = unseen = np.uint64(0)
            for index in range(count):
                right |= np.uint64(outcomes[column, index] > 0) << index
                unseen |= np.uint64(outcomes[column, index] == 0) << index
            hits[row, column], passes[row, column] = right, unseen
    return room


@kernel
def _record_order(
    values: np.ndarray,
    order: int,
    contexts: np.ndarray,
    tables: tuple[np.ndarray, np.ndarray, np.ndarray],
    room: int,
    hits: np.ndarray,
    passes: np.ndarray,
) -> None:
    """`contexts` holds the number of the shorter context at each place, and gets this order's.

    It is 0 for a context that there was no room for, and so for every longer one. A context's
    favourite is 256 times a count plus its symbol; `counts` is kept only for the other symbols.
    """
    numbers, counts, favourites = tables
    known = 0
    for row in range(hits.size):
        right, guessed = np.uint64(0), np.uint64(0)
        for index in range(max(64 * row, order), min(64 * row + 64, values.size)):
            place = np.uint32(index)
            if not contexts[place]:
                room -= 1
                continue
            symbol, key = values[place], 256 * contexts[place] + values[np.uint32(index - order)]
            slot = slot_of(numbers, key)
            context = contexts[place] = numbers[slot, 1]
            if not context:
                if room > 0:
                    known, room = known + 1, room - 1
                    numbers[slot, 0], numbers[slot, 1], contexts[place] = key, known, known
                    favourites[known] = 256 + symbol
                continue
            guessed |= np.uint64(1) << (index & 63)
            favourite = favourites[np.uint32(context)]
            if favourite & 255 == symbol:
                right |= np.uint64(1) << (index & 63)
                favourites[np.uint32(context)] += 256
                continue
            key = 256 * context + symbol
            slot = slot_of(counts, key)
            if counts[slot, 1] or room > 0:
                room -= counts[slot, 1] == 0
                counts[slot, 0] = key
                counts[slot, 1] += 1
                claim = 256 * counts[slot, 1] + symbol
                if claim > favourite:
                    favourites[context], key = claim, 256 * context + (favourite & 255)
                    slot = slot_of(counts, key)
                    counts[slot, 0], counts[slot, 1] = key, favourite >> 8
        hits[row], passes[row] = right, ~guessed


def _play_bits(bits: np.ndarray, board: Scoreboard) -> None:
    margins = np.zeros(2 << LONGEST_CONTEXT, np.int32)
    counted = np.zeros(2 << LONGEST_CONTEXT, bool)
    tables, room = (margins, counted, np.zeros((LONGEST_CONTEXT, 64), np.int32)), _MOST_PAIRS
    for row, hits in records(len(bits), LONGEST_CONTEXT):
        passes = np.zeros_like(hits)
        room = _record_bits(bits, row, tables, room, hits, passes)
        board.add(hits, passes)


def _play(values: np.ndarray, board: Scoreboard) -> None:
    hits = blank_record(len(values), LONGEST_CONTEXT)
    passes = np.zeros_like(hits)
    contexts = np.ones(len(values), np.int32)
    entries = min(len(values), _MOST_PAIRS)
    tables = new_table(entries), new_table(entries), np.zeros(entries + 1, np.int64)
    for column in range(LONGEST_CONTEXT):
        for table in tables:
            table.fill(0)
        _record_order(
            values, column + 1, contexts, tables, _MOST_PAIRS, hits[:, column], passes[:, column]
        )
    board.add(hits, passes)


class MultiMmc(EntropyEstimator):
    name = "multi_mmc"
    description = "guessing by Markov models of order 1 to 16"
    finding = "the last few values help to predict the next: the source has memory"
    cost = 3.0

    def estimate(self, symbols: Symbols) -> float:
        require(symbols, 3)
        board = Scoreboard(LONGEST_CONTEXT)
        (_play_bits if symbols.alphabet == 2 else _play)(symbols.values, board)
        return board.entropy(len(symbols) - 2, symbols.alphabet)
