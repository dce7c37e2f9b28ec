""".npy files. Arrays that were saved one after the other into one file are read in turn."""

import re
from collections.abc import Iterator

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._basics.units import counted
from rngbattery._sources.container.byte_input import ByteInput
from rngbattery._sources.container.stored_array import StoredArray

_SHORTEST_ARRAY = 64  # In bytes, with its header.


def is_npy(head: bytes) -> bool:
    return re.match(rb"\x93NUMPY[\x01-\x03]\0", head) is not None


def pieces_from(first: StoredArray, content: ByteInput) -> Iterator[np.ndarray]:
    """Those of the `first` array of `content`, and of all that follow it."""
    yield from first
    count = 1
    while is_npy(content.peek(8)):
        array, count = StoredArray.from_npy(content), count + 1
        if (array.dtype, array.shape[1:]) != (first.dtype, first.shape[1:]):
            raise InputError(
                f"{content.name} holds several arrays, and number {count} differs from the first "
                "in its type or its columns. Save each to a file of its own."
            )
        content.remarks.note(f"Read {counted(count, 'array')}, one after the other.", "arrays")
        yield from array
    if len(rest := content.peek(_SHORTEST_ARRAY)) == _SHORTEST_ARRAY:
        raise InputError(f"{content.name} is damaged: what follows array {count} is no array")
    if rest:
        content.remarks.note(f"Left out {counted(len(rest), 'byte')} after the last array.")
