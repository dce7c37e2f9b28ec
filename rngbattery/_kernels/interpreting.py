"""Running a kernel as plain Python, which for a few hundred values is quicker than compiling it.

numba widens each integer to 64 bits and wraps it when it is stored, and NumPy does neither. So the
kernel gets arrays, and a NumPy, that do. Only kernels that are tested to give the same results are
run so. One that raises, or takes too many steps, is undone and compiled after all.
"""

import functools
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

import numpy as np

from rngbattery._kernels import intrinsics

STEPS = 100_000  # Reads and writes for each kernel of a process: about what compiling it costs.
LARGEST_INPUT = 2**14  # Bytes.

_ALL_ONES = 2**64 - 1


class GaveUp(Exception):
    """The arrays are as they were."""


class _Run:
    def __init__(self, steps: int) -> None:
        self.steps = steps
        self.overwritten: list[tuple[np.ndarray, Any, Any]] = []


class _Array:
    __slots__ = ("_array", "_bits", "_is_wide", "_run", "dtype", "shape", "size")

    def __init__(self, array: np.ndarray, run: _Run) -> None:
        self._array, self._run, self._is_wide = array, run, array.dtype == np.uint64
        self._bits = 8 * array.itemsize if array.dtype.kind in "iu" else 0
        self.size, self.shape, self.dtype = array.size, array.shape, array.dtype

    def __len__(self) -> int:
        return len(self._array)

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        self._run.steps -= 1
        if self._run.steps < 0:
            raise GaveUp
        found = self._array[index]
        if isinstance(found, np.ndarray):
            return _Array(found, self._run)
        return found if self._is_wide else found.item()

    def __setitem__(self, index: Any, value: Any) -> None:
        self._run.steps -= 1
        if self._run.steps < 0:
            raise GaveUp
        self._run.overwritten.append((self._array, index, self._array[index].copy()))
        self._array[index] = (
            _wrapped(value, self._bits, self.dtype.kind == "i") if self._bits else value
        )


def _wrapped(value: Any, bits: int, is_signed: bool) -> int:
    half = is_signed << bits - 1
    return (int(value) + half) % (1 << bits) - half


class _NumPy:
    """Its integer types convert as numba's do."""

    def __getattr__(self, name: str) -> Any:
        found = getattr(np, name)
        if found is np.uint64:
            found = lambda value: np.uint64(int(value) & _ALL_ONES)  # noqa: E731
        elif isinstance(found, type) and issubclass(found, np.integer):
            found = functools.partial(_wrapped, bits=np.iinfo(found).bits, is_signed=name[0] == "i")
        setattr(self, name, found)
        return found


_STAND_INS: list[tuple[object, object]] = [
    (np, _NumPy()),
    (intrinsics.popcount, lambda word: (int(word) & _ALL_ONES).bit_count()),
    (
        intrinsics.trailing_zeros,
        lambda word: ((int(word) - 1) & ~int(word) & _ALL_ONES).bit_count(),
    ),
    (intrinsics.multiply_high, lambda left, right: np.uint64(int(left) * int(right) >> 64)),
]


def interpret(function: FunctionType, arguments: tuple[Any, ...], steps: int) -> tuple[Any, int]:
    """The result, and the steps that are left."""
    run = _Run(steps)
    try:
        with np.errstate(all="ignore"):
            result = _translated(function, run)(*(_translated(each, run) for each in arguments))
    except Exception as error:
        for array, index, value in reversed(run.overwritten):
            if array.flags.writeable:
                array[index] = value
        raise GaveUp from error
    return _plain(result), run.steps


def _translated(value: Any, run: _Run) -> Any:
    if isinstance(value, np.ndarray):
        return _Array(value, run)
    if isinstance(value, np.generic):
        return value if isinstance(value, np.uint64) else value.item()
    if isinstance(value, tuple):
        return tuple(_translated(item, run) for item in value)
    if twin := getattr(value, "in_python", None):  # Of an intrinsic that reads an array.
        return lambda array, *rest: np.uint64(twin(array._array, *map(int, rest)))
    function: Callable[..., Any] = getattr(value, "py_func", value)
    if isinstance(function, FunctionType):
        known = function.__globals__
        names = {n: _translated(known[n], run) for n in function.__code__.co_names if n in known}
        return FunctionType(function.__code__, names, argdefs=function.__defaults__)
    return next((stand_in for original, stand_in in _STAND_INS if value is original), value)


def _plain(result: Any) -> Any:
    if isinstance(result, tuple):
        return tuple(map(_plain, result))
    return result.item() if isinstance(result, np.generic) else result
