"""MATLAB's and Octave's .mat files, up to version 7."""

import os
import re
import warnings
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from rngbattery.plugin import MIB, Reader, Sheet, format_bytes
from rngbattery_builtin.readers.mat_elements import Variable, variables_in

_MOST_IN_MEMORY = 24 * MIB  # Unpacked, of all variables that SciPy loads.
_SMALL_ARRAY = MIB // 16
_LARGEST_VERSION_4 = 128 * MIB
_ROWS = 2**18


class Mat(Reader):
    name = "mat"
    description = "MATLAB's .mat, up to version 7; --column names a variable"

    def recognizes(self, head: bytes) -> bool:
        return head.startswith(b"MATLAB 5.0 MAT-file") or _is_version_4(head)

    def sheets(self, file: BinaryIO) -> Iterator[Sheet | str]:
        if not file.read(4).count(0):
            yield from _version_5_sheets(file)
        elif file.seek(0, os.SEEK_END) > _LARGEST_VERSION_4:
            limit = format_bytes(_LARGEST_VERSION_4)
            raise ValueError(f"a file of version 4 may have {limit}. Save it with -v7")
        else:
            yield from _loaded(file, None)


def _version_5_sheets(file: BinaryIO) -> Iterator[Sheet | str]:
    room, small, large = _MOST_IN_MEMORY, [], []
    for variable in list(variables_in(file)):
        if not variable.name:  # An object, which SciPy knows by a name of its own.
            small.append("None")
        elif variable.size > (min(room, _SMALL_ARRAY) if variable.is_array else room):
            large.append(variable)
        else:
            room -= variable.size
            small.append(variable.name)
    yield from _loaded(file, small)
    for variable in large:
        yield from _streamed(variable)


def _streamed(variable: Variable) -> Iterator[Sheet | str]:
    if variable.is_array:
        yield variable.sheet()
    elif variable.is_struct:
        for field in variable.fields():
            yield from _streamed(field)
    elif variable.size > _SMALL_ARRAY:
        raise ValueError(
            f"cells and text may have {format_bytes(_MOST_IN_MEMORY)} unpacked, and "
            f"{variable.name} is beyond that. Save a plain matrix"
        )
    else:
        yield _left_out(variable.name)


def _loaded(file: BinaryIO, names: list[str] | None) -> Iterator[Sheet | str]:
    from scipy.io import loadmat

    def load(**flags: bool) -> dict[str, object]:
        file.seek(0)
        return loadmat(file, variable_names=names, simplify_cells=True, **flags)

    try:  # In MATLAB's own types, SciPy would keep only the real part of complex numbers.
        with warnings.catch_warnings(action="error", category=np.exceptions.ComplexWarning):
            variables = load(mat_dtype=True)
    except np.exceptions.ComplexWarning:
        variables = load()
    for name, value in variables.items():
        if not name.startswith("__"):
            yield from _sheets_in(name, value)


def _left_out(name: str) -> str:
    return f"Left out {name!r}, which is no plain array."


def _is_version_4(head: bytes) -> bool:
    """It has no signature, only a type, the shape, a flag and the length of the name."""
    found = re.match(
        rb"[\0\x0a\x14\x1e\x28\x32]\0\0\0.{8}\0{4}(.)\0\0\0([A-Za-z]\w*\0)", head, re.S
    )
    only_small_words = not any(head[1::4] + head[2::4] + head[3::4])
    return found is not None and found[1][0] == len(found[2]) and not only_small_words


def _sheets_in(name: str, value: object) -> Iterator[Sheet | str]:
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
    elif not np.isscalar(value):
        yield _left_out(name)
