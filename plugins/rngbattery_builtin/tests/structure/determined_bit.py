"""A bit that is a function of a few low bits of nearby words, and of a counter.

Low bits often form a small system of their own, since sums and products carry only upwards.
Search: call two places in a block twins if they agree in a key of 30 bits or so: the low bits of a
few successive words or half-words, and of the position itself, which stands for any counter.
Gaussian elimination then looks for an xor of the other bits around them that twins always share.
No form of the function is assumed.
Statistic: whether there is one. Null law: for a given xor, each of the T pairs of twins agrees with
a chance of 1/2 whatever the pairs before it did, taking the stream forwards or backwards. So with
c bits to choose from, the p-value is at most 2^(c - T).
Limits: it needs a whole block of 4 MiB, which has about 500 pairs.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rngbattery.plugin import MIB, Block
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.sorting import sort_keys
from rngbattery_builtin.tests.structure.parities import (
    bit_table,
    describe_parity,
    parity_masks,
    vanishing_parity,
)
from rngbattery_builtin.tests.structure.search import GIB, Search

_AROUND = 2  # Words on each side of the key.
_MOST_TWINS = 2048  # Only narrow words or a flawed source have more, and these are plenty.


class _Key(NamedTuple):
    word_bits: int
    words: int
    parts: int  # A word may hold several narrow outputs.
    low_bits: int  # Of each part.
    counter_bits: int

    @property
    def mask(self) -> int:
        step = self.word_bits // self.parts
        return sum((2**self.low_bits - 1) << part * step for part in range(self.parts))


_SCHEDULE = {
    36 * MIB: (_Key(32, 3, 1, 10, 0), _Key(32, 1, 2, 10, 10), _Key(32, 2, 2, 4, 15)),
    40 * MIB: (_Key(64, 2, 1, 12, 4), _Key(32, 4, 1, 6, 6), _Key(32, 1, 4, 6, 6)),
    80 * MIB: (_Key(32, 1, 1, 28, 2), _Key(32, 2, 2, 7, 2)),
    1 * GIB: (_Key(32, 1, 2, 15, 0), _Key(32, 2, 1, 14, 2), _Key(64, 1, 1, 28, 0)),
    2 * GIB: (_Key(32, 3, 2, 4, 6), _Key(32, 1, 1, 16, 14), _Key(32, 2, 4, 3, 6)),
    3 * GIB: (_Key(64, 3, 1, 8, 4), _Key(64, 1, 1, 14, 14)),
}


class DeterminedBit(Search[tuple[_Key, ...]]):
    name = "determined_bit"
    description = "a bit that a few low bits of nearby words and a counter determine"
    nothing_found = "no determined bit found"
    needs_binary = True
    min_words = 2**18
    schedule = _SCHEDULE

    def search(self, block: Block, effort: tuple[_Key, ...]) -> Iterator[Finding]:
        for words, bits in block.readings:
            for key in effort:
                if key.word_bits == 8 * words.itemsize:
                    yield _search(words, bits, key, self.remark(bits))


def _keys(words: np.ndarray, key: _Key) -> np.ndarray:
    low = np.zeros(words.size, np.uint32)
    for part in range(key.parts):
        field = words >> part * (key.word_bits // key.parts - key.low_bits)
        field &= (2**key.low_bits - 1) << part * key.low_bits
        low |= field
    keys = np.arange(words.size - key.words + 1, dtype=np.uint32)
    keys &= 2**key.counter_bits - 1
    for word in range(key.words):
        keys <<= key.parts * key.low_bits
        keys |= low[word : word + keys.size]
    return keys


def _twins(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each place whose key comes again, and where it next does."""
    ordered = np.left_shift(keys, 32, dtype=np.uint64)
    ordered |= np.arange(keys.size, dtype=np.uint32)
    sort_keys(ordered)
    places, keys = ordered.view(np.uint32).reshape(-1, 2).T
    pairs = np.flatnonzero(keys[1:] == keys[:-1])[:_MOST_TWINS]
    return places[pairs], places[pairs + 1]


def _search(words: np.ndarray, bits: int, key: _Key, remark: str) -> Finding:
    window = np.arange(key.words + 2 * _AROUND)
    earlier, later = _twins(_keys(words[_AROUND:-_AROUND], key))
    free = np.full((1, window.size), 2**bits - 1, words.dtype)
    free[:, _AROUND:-_AROUND] &= ~words.dtype.type(key.mask)
    differences = words[earlier[:, None] + window] ^ words[later[:, None] + window]
    chosen, log10_p = vanishing_parity(differences, np.flatnonzero(bit_table(free)))
    if not chosen:
        return finding(0.0)
    masks = parity_masks(chosen, key.word_bits)
    first = _AROUND - max(chosen) // key.word_bits
    span = " to ".join(dict.fromkeys(_word(first + i) for i in (0, key.words - 1)))
    counter = f" and of n modulo {2**key.counter_bits:,}" if key.counter_bits else ""
    return finding(
        log10_p,
        f"{describe_parity(masks)}{remark} is a function of the bits {key.mask:#x} of "
        f"{span}{counter}, in all {earlier.size} pairs of places that agree in those",
        statistic=earlier.size,
        details={"lags": list(masks), "masks": list(masks.values()), "key_mask": key.mask},
    )


def _word(offset: int) -> str:
    return f"x[n{offset:+}]" if offset else "x[n]"
