"""MATLAB's and Octave's .mat files, up to version 7."""

import os
import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from rngbattery.plugin import MIB, Reader, Sheet, format_bytes

_LARGEST = 2048 * MIB  # SciPy holds the whole file in memory.
_ROWS = 2**18


class Mat(Reader):
    name = "mat"
    description = "MATLAB's .mat, up to version 7; --column names a variable"

    def recognizes(self, head: bytes) -> bool:
        return head.startswith(b"MATLAB 5.0 MAT-file") or _is_version_4(head)

    def sheets(self, file: BinaryIO) -> Iterator[Sheet]:
        from scipy.io import loadmat

        if file.seek(0, os.SEEK_END) > _LARGEST:
            raise ValueError(f"it may have {format_bytes(_LARGEST)}. Save more with fwrite")
        file.seek(0)
        for name, value in loadmat(file, simplify_cells=True, mat_dtype=True).items():
            if not name.startswith("__"):
                yield from _sheets_in(name, value)


def _is_version_4(head: bytes) -> bool:
    """It has no signature, only a type, the shape, a flag and the length of the name."""
    found = re.match(
        rb"[\0\x0a\x14\x1e\x28\x32]\0\0\0.{8}\0{4}(.)\0\0\0([A-Za-z]\w*\0)", head, re.S
    )
    only_small_words = not any(head[1::4] + head[2::4] + head[3::4])
    return found is not None and found[1][0] == len(found[2]) and not only_small_words


def _sheets_in(name: str, value: object) -> Iterator[Sheet]:
    if isinstance(value, dict):
        for field, inner in value.items():
            yield from _sheets_in(f"{name}.{field}", inner)
    elif isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        yield Sheet(name, [[list(item.values()) for item in value]], list(value[0]))
    elif isinstance(value, str):
        yield Sheet(name, [[value]], [""])
    elif isinstance(value, np.ndarray) and value.ndim:
        if type(value) is not np.ndarray:
            raise ValueError(
                f"{name} is a table or an object. Save a plain matrix, or use writetable"
            )
        pieces = [value[start : start + _ROWS] for start in range(0, len(value), _ROWS)]
        yield Sheet(name, pieces, [""] * (value.dtype.kind in "OU" and value.ndim == 1))
