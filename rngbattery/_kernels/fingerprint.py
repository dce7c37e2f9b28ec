"""A digest of all that is compiled into a kernel. numba's own cache watches only its file."""

import enum
import functools
import hashlib
import numbers
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numpy as np

_VERSIONED = ("numpy", "numba", "math")  # Their constants change only with the cache's version.


def fingerprint(function: FunctionType) -> str:
    digest = hashlib.sha256()
    for part in _parts(function, set()):
        digest.update(part + b"\0")
    return digest.hexdigest()[:16]


def _parts(function: FunctionType, seen: set[object]) -> Iterator[bytes]:
    if function in seen:
        return
    seen.add(function)
    # Cached code imports its module by name, and one file may be loaded under several.
    yield str(function.__module__).encode()
    yield _file_digest(function.__code__.co_filename)
    codes = list(_nested(function.__code__))
    names = sorted({name for code in codes for name in code.co_names})
    values = [
        *(function.__globals__[name] for name in names if name in function.__globals__),
        *(cell.cell_contents for cell in function.__closure__ or ()),
        function.__defaults__,
        *(constant for code in codes for constant in code.co_consts),
    ]
    yield repr([(code.co_code, code.co_names) for code in codes]).encode()
    for value in values:
        if value is not None:
            yield from _value_parts(value, names, seen, frozenset())


def _value_parts(
    value: object, names: list[str], seen: set[object], within: frozenset[object]
) -> Iterator[bytes]:
    """`names` are those that the kernel spells, any of which may be an attribute of `value`."""
    if isinstance(value, (np.ndarray, np.generic)):
        yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif isinstance(value, (str, bytes, int, np.dtype, numbers.Number)):
        yield (hex(value) if isinstance(value, int) else repr(value)).encode()
    elif isinstance(value, enum.Enum):
        yield repr(value.value).encode()
    elif isinstance(value, tuple):
        for item in value:
            yield from _value_parts(item, names, seen, within)
    elif isinstance(value, (ModuleType, type)):
        yield value.__name__.encode()
        home = value.__name__ if isinstance(value, ModuleType) else value.__module__
        if home.partition(".")[0] not in _VERSIONED and value not in within:
            for name in names:
                yield from _value_parts(vars(value).get(name), names, seen, within | {value})
    else:
        # A kernel, an intrinsic, or a function that numba was taught to compile.
        callee = getattr(value, "py_func", None) or getattr(value, "_defn", value)
        if isinstance(callee, FunctionType):
            yield callee.__name__.encode()
            if str(callee.__module__).partition(".")[0] not in _VERSIONED:
                yield from _parts(callee, seen)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


@functools.cache
def _file_digest(filename: str) -> bytes:
    try:
        return hashlib.sha256(Path(filename).read_bytes()).digest()
    except OSError:
        return b""
