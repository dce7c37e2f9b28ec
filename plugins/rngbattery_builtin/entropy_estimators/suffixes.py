"""How long a start each suffix shares with its neighbour in sorted order, in linear time.

Suffixes are sorted by induction (SA-IS, of Nong, Zhang and Chan). A suffix "rises" if it sorts
before the next one, and a "valley" is a rising suffix after a falling one. The order of the
valleys gives the order of all the others, and is itself found by sorting a shorter text.

Everything happens in one array of 4 bytes a symbol, which is what keeps the bit string of ten
million samples within a gibibyte.
"""

import numpy as np

from rngbattery.plugin import Symbols, kernel, trailing_zeros
from rngbattery_builtin.entropy_estimators.prefetching import prefetch

_AHEAD = 24  # Slots by which memory is asked for early.
_STRIDE = 64  # One suffix in so many has its shared length worked out ahead.


@kernel
def _survey(text: np.ndarray, edges: np.ndarray, room: np.ndarray) -> int:
    """Count each symbol into `edges`, put the valleys at the end of `room`, and say where."""
    edges[text[text.size - 1] + 1] += 1
    first, rises = room.size, False
    for place in range(text.size - 1, 0, -1):
        before, here = text[np.uint64(place - 1)], text[np.uint64(place)]
        edges[np.uint64(before + 1)] += 1
        room[np.uint64(first - 1)] = place
        first -= rises & (before > here)
        rises = (before < here) | (rises & (before == here))
    return first


@kernel
def _sweep(
    text: np.ndarray, free_slots: np.ndarray, valleys: np.ndarray, order: np.ndarray, gather: bool
) -> None:
    """Place the valleys, then the falling suffixes from the left, then the rising from the right.

    The last slot of `order` takes the writes that are not wanted, which spares a branch that no
    processor could predict. An empty slot holds 0, since that suffix induces no other.
    """
    size = text.size
    free = free_slots[0]
    for index in range(valleys.size - 1, -1, -1):
        prefetch(text, valleys[max(index - _AHEAD, 0)])
        symbol = text[valleys[index]]
        free[symbol] -= 1
        order[free[symbol]] = valleys[index]

    free = free_slots[1]
    order[free[text[size - 1]]] = size - 1
    free[text[size - 1]] += 1
    for slot in range(size):
        prefetch(text, order[np.uint32(min(slot + _AHEAD, size))])
        suffix = order[slot]
        if suffix:
            before = text[np.uint32(suffix - 1)]
            falls = before >= text[suffix]
            order[np.uint32(size + falls * (np.int64(free[before]) - size))] = suffix - 1
            free[before] += falls

    free = free_slots[2]
    gathered = size
    for slot in range(size - 1, -1, -1):
        prefetch(text, order[np.uint32(max(slot - _AHEAD, 0))])
        suffix = order[np.uint32(slot)]
        if suffix:
            before, here = text[np.uint32(suffix - 1)], text[suffix]
            here_rises = slot >= free[here]
            rises = (before < here) | (here_rises & (before == here))
            free[before] -= rises
            order[np.uint32(size + rises * (np.int64(free[before]) - size))] = suffix - 1
            if gather:
                order[np.uint32(gathered - 1)] = suffix
                gathered -= here_rises & (before > here)


def _induce(
    text: np.ndarray, edges: np.ndarray, valleys: np.ndarray, order: np.ndarray, gather: bool
) -> None:
    """Fill `order` from the valleys, or with `gather` leave only them at its end, re-sorted."""
    order.fill(0)
    _sweep(text, np.stack([edges[1:], edges[:-1], edges[1:]]), valleys, order, gather)


@kernel
def _name_valleys(text: np.ndarray, valleys: np.ndarray, order: np.ndarray) -> int:
    """Replace each valley by the rank of its text up to the next. Return the number of ranks."""
    size, count = text.size, valleys.size
    # Valleys are never adjacent, so half of each place is a slot of its own.
    for index in range(count - 1):
        order[valleys[index] >> 1] = np.int64(valleys[index + 1]) - valleys[index] + 1
    order[valleys[count - 1] >> 1] = 0  # The last runs to the end, and equals no other.
    names, previous, previous_length = 0, np.int64(0), np.int64(-1)
    for slot in range(size - count, size):
        coming = order[np.uint32(min(slot + _AHEAD, size - 1))]
        prefetch(text, coming)
        prefetch(order, coming >> 1)
        place = np.int64(order[slot])
        length = np.int64(order[place >> 1])
        equal = 0
        if length == previous_length:
            while equal < length and text[place + equal] == text[previous + equal]:
                equal += 1
        names += 1 if equal < length or length == 0 else 0
        order[place >> 1] = names - 1
        previous, previous_length = place, length
    for index in range(count):
        valleys[index] = order[valleys[index] >> 1]
    return names


def _edges_and_valleys(text: np.ndarray, alphabet: int) -> tuple[np.ndarray, np.ndarray]:
    """Where the suffixes that begin with each symbol start in the order, and the valleys."""
    edges = np.zeros(alphabet + 1, np.uint32)
    room = np.empty(len(text) // 2 + 1, np.uint32)
    first = _survey(text, edges, room)
    return np.cumsum(edges, dtype=np.uint32), room[first:]


def _sort_suffixes(text: np.ndarray, alphabet: int, order: np.ndarray) -> None:
    """`order` has one slot more than `text`."""
    edges, valleys = _edges_and_valleys(text, alphabet)
    if (count := len(valleys)) > 1:
        _induce(text, edges, valleys, order, True)
        names = _name_valleys(text, valleys, order)
        shorter, ranked = order[-count:], order[:count]
        shorter[:] = valleys
        del valleys
        if names < count:
            _sort_suffixes(shorter, names, order[: count + 1])
        else:
            ranked[shorter] = np.arange(count, dtype=np.uint32)
        valleys = _edges_and_valleys(text, alphabet)[1]
        shorter[:] = valleys
        for start in range(0, count, 2**20):  # In pieces, as NumPy widens the indices.
            valleys[start : start + 2**20] = shorter.take(ranked[start : start + 2**20])
    _induce(text, edges, valleys, order, False)


@kernel
def _shared_length(words: np.ndarray, shift: int, size: int, a: int, b: int, known: int) -> int:
    """Of the suffixes at `a` and `b`. Each symbol takes 2**shift bits of `words`."""
    most = size - max(a, b)
    while known < most:
        difference = np.uint64(0)
        for bit in ((a + known) << shift, (b + known) << shift):
            word, offset = np.uint32(bit >> 6), np.uint64(bit & 63)
            following = words[np.uint32(word + 1)] << np.uint64(1)
            difference ^= (words[word] >> offset) | (following << (np.uint64(63) - offset))
        known += trailing_zeros(difference) >> shift
        if difference:
            break
    return min(known, most)


@kernel
def _replace_by_shared_lengths(
    words: np.ndarray, shift: int, ahead: np.ndarray, order: np.ndarray
) -> None:
    """A suffix shares at most one symbol less than the suffix that starts one place earlier."""
    size = order.size - 1
    for slot in range(1, size):
        if order[slot] % _STRIDE == 0:
            ahead[order[slot] // _STRIDE] = order[slot - 1]
    known = 0
    for index in range((size - 1) // _STRIDE + 1):
        known = max(known - _STRIDE, 0)
        known = _shared_length(words, shift, size, index * _STRIDE, np.int64(ahead[index]), known)
        ahead[index] = known
    previous = np.int64(size)
    for slot in range(size):
        coming = np.int64(order[np.uint32(min(slot + _AHEAD, size - 1))])
        prefetch(ahead, coming // _STRIDE)
        prefetch(words, coming << shift >> 6)
        place = np.int64(order[slot])
        known = max(ahead[np.uint32(place // _STRIDE)] - place % _STRIDE, 0)
        order[slot] = _shared_length(words, shift, size, place, previous, known)
        previous = place
    order[size] = 0


def shared_lengths(symbols: Symbols) -> np.ndarray:
    """For each suffix in sorted order, what it shares with the one before; then a closing 0."""
    order = np.empty(len(symbols) + 1, np.uint32)
    _sort_suffixes(symbols.values, symbols.alphabet, order)
    binary = symbols.alphabet == 2
    packed = np.packbits(symbols.values, bitorder="little") if binary else symbols.values
    words = np.pad(packed, (0, 16 - len(packed) % 8)).view("<u8")
    ahead = np.full(len(symbols) // _STRIDE + 1, len(symbols), np.uint32)
    _replace_by_shared_lengths(words, 0 if binary else 3, ahead, order)
    return order
