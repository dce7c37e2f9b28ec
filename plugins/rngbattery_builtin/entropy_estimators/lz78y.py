"""Section 6.3.10: guess from a dictionary of the first 65,536 contexts of 1 to 16 symbols.

The guess is the follower with the highest count in any context that matches. A tie goes to the
longest context, and then to the highest symbol.

Whatever a context counts, the shortest context with the same last symbol counts too. So only that
one is counted here. A longer one matters just in a tie, and only if it has stood before every
occurrence of its follower.
"""

import numpy as np

from rngbattery.plugin import EntropyEstimator, Symbols, kernel
from rngbattery_builtin.entropy_estimators.bounds import require
from rngbattery_builtin.entropy_estimators.contexts import LONGEST_CONTEXT, new_table, slot_of
from rngbattery_builtin.entropy_estimators.prediction import Scoreboard, blank_record

_MOST_CONTEXTS = 65_536
_ONE_SYMBOL = 1 << 1  # In a set of lengths, which has a bit for each.


@kernel
def _find_firsts(values: np.ndarray, firsts: np.ndarray) -> None:
    """For each symbol and follower, where that follower first stands; 0 if nowhere."""
    for place in range(values.size - 1, LONGEST_CONTEXT - 1, -1):
        firsts[values[np.uint32(place - 1)], values[np.uint32(place)]] = place


@kernel
def _fill_dictionary(
    values: np.ndarray,
    firsts: np.ndarray,
    latest: int,
    room: int,
    numbers: np.ndarray,
    lengths: np.ndarray,
) -> None:
    """At each of the first places, note the lengths of its contexts that are in the dictionary."""
    entered = np.zeros(room + LONGEST_CONTEXT + 1, np.int64)
    numbered = 0
    for place in range(LONGEST_CONTEXT, latest + 1):
        pair = values[place - 1], values[place]
        if not room and firsts[pair] != place:
            continue
        context, found, spent = 0, 0, 0
        for length in range(1, LONGEST_CONTEXT + 1):
            key = 256 * context + values[place - length]
            slot = slot_of(numbers, key)
            if not numbers[slot, 1]:
                if not room:
                    break
                numbered += 1
                numbers[slot, 0], numbers[slot, 1] = key, numbered
                # The longest go in first, so at the very end the short ones find no room.
                entered[numbered] = LONGEST_CONTEXT - length < room
                spent += entered[numbered]
            context = numbers[slot, 1]
            found |= entered[context] << length
        room -= spent
        if firsts[pair] == place:
            lengths[pair] = found


@kernel
def _lengths_alike(values: np.ndarray, place: int, other: int) -> int:
    """The lengths at which the contexts of two places are equal."""
    length = 1
    while length <= LONGEST_CONTEXT and values[place - length] == values[other - length]:
        length += 1
    return (1 << length) - _ONE_SYMBOL


@kernel
def _record(
    values: np.ndarray,
    firsts: np.ndarray,
    lengths: np.ndarray,
    debuts: np.ndarray,
    counts: np.ndarray,
    hits: np.ndarray,
) -> None:
    """`lengths` keeps those of the contexts whose count equals that of the shortest."""
    alphabet = debuts.shape[0]
    highest, tied = np.zeros(alphabet, np.int64), np.zeros(alphabet, np.int64)
    for place in range(LONGEST_CONTEXT, values.size):
        last, symbol = values[np.uint32(place - 1)], values[np.uint32(place)]
        count = counts[last, symbol]
        if not debuts[last, 1] & _ONE_SYMBOL:  # It came too late, and has long contexts or none.
            found = debuts[last, 1] & _lengths_alike(values, place, debuts[last, 0])
            if not found:
                continue
            if not count:
                firsts[last, symbol], lengths[last, symbol] = place, found
        hit = (count == highest[last]) & (count > 0)
        if (tied[last] > 1) & hit:
            best = 0
            for rival in range(alphabet):
                if counts[last, rival] == count:
                    alike = _lengths_alike(values, place, firsts[last, rival])
                    best = max(best, 256 * int(np.log2(alike & lengths[last, rival])) + rival)
            hit = best & 255 == symbol
        hits[np.uint32(place >> 6)] |= np.uint64(hit) << (place & 63)
        if lengths[last, symbol] > _ONE_SYMBOL:
            lengths[last, symbol] &= _lengths_alike(values, place, firsts[last, symbol])
        counts[last, symbol] = count + 1
        tied[last] = 1 if count == highest[last] else tied[last] + (count + 1 == highest[last])
        highest[last] = max(highest[last], count + 1)


class Lz78y(EntropyEstimator):
    name = "lz78y"
    description = "guessing from a dictionary of strings"
    finding = "strings that were seen before help to predict the next value"
    cost = 0.6

    def estimate(self, symbols: Symbols) -> float:
        require(symbols, LONGEST_CONTEXT + 2)
        values, alphabet = symbols.values, symbols.alphabet
        firsts = np.zeros((alphabet, alphabet), np.int64)
        _find_firsts(values, firsts)
        lengths = np.zeros_like(firsts)
        numbers = new_table(min(LONGEST_CONTEXT * len(values), _MOST_CONTEXTS + LONGEST_CONTEXT))
        _fill_dictionary(values, firsts, firsts.max(), _MOST_CONTEXTS, numbers, lengths)
        # For each symbol, the first place that follows it, and the lengths that entered there.
        debut = np.arange(alphabet), np.where(firsts, firsts, len(values)).argmin(axis=1)
        debuts = np.column_stack([firsts[debut], lengths[debut]])
        hits = blank_record(len(values), 1)
        _record(values, firsts, lengths, debuts, np.zeros_like(firsts), hits[:, 0])
        board = Scoreboard(1)
        board.add(hits)
        return board.entropy(len(values) - LONGEST_CONTEXT - 1, alphabet)
