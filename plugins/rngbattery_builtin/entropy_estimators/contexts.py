"""A hash table for the predictors that learn what follows a context of earlier symbols.

A context has a number, and that number with one more symbol is the key of a longer context or of
a count. Column 0 of the table holds keys, and column 1 their values, where 0 means none.
"""

import numpy as np

from rngbattery.plugin import kernel

LONGEST_CONTEXT = 16


def new_table(entries: int) -> np.ndarray:
    return np.zeros((2 << entries.bit_length(), 2), np.int32)


@kernel
def slot_of(table: np.ndarray, key: int) -> np.uint32:
    """The row that holds `key`, or the empty one where it belongs."""
    mask = table.shape[0] - 1
    slot = np.uint32(key * 0x1E3779B97F4A7C15 >> 36 & mask)
    while table[slot, 0] != key and table[slot, 1]:
        slot = np.uint32(slot + 1 & mask)
    return slot
