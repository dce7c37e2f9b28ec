"""Savings that suit a process of our own, and would be rude in a library."""

import contextlib
import ctypes
import importlib.util
import os
import sys
import threading
from pathlib import Path
from typing import Any

from rngbattery._basics.units import MIB

# Importing scipy.special touches every part of NumPy, and these are slow to load.
_SELDOM_USED = ("f2py", "testing", "ctypeslib")
_BLAS_THREADS = "OPENBLAS_NUM_THREADS"
# By their numbers in glibc: M_TRIM_THRESHOLD, M_MMAP_THRESHOLD and M_ARENA_MAX.
_MALLOC_OPTIONS = {-1: 128 * MIB, -3: 32 * MIB, -8: 1}
_READY_MEMORY, _PART = 96 * MIB, 16 * MIB  # Less than a run of 32 MiB comes to use.


def start_quickly() -> None:
    is_ours = _BLAS_THREADS not in os.environ
    # A run uses one BLAS thread. Others would spin from the moment that the library is loaded.
    os.environ.setdefault(_BLAS_THREADS, "1")
    try:
        _defer_parts_of_numpy()
        _import_special()
    finally:
        if is_ours:  # The user's own programs are not to inherit it.
            del os.environ[_BLAS_THREADS]
    _import_numba()


def reuse_memory(for_a_long_stream: bool) -> None:
    """By default each thread hands the arrays of a block back to the system, and asks for more."""
    with contextlib.suppress(AttributeError, OSError, RuntimeError, ValueError):
        if os.confstr("CS_GNU_LIBC_VERSION"):
            for option in _MALLOC_OPTIONS.items():
                ctypes.CDLL(None).mallopt(*option)
            if for_a_long_stream:
                threading.Thread(target=_touch_memory, daemon=True).start()


def _touch_memory() -> None:
    """The first use of a page is slow, and a core is idle while the imports run."""
    libc = ctypes.CDLL(None)
    libc.malloc.restype = ctypes.c_void_p
    parts = [ctypes.c_void_p(libc.malloc(_PART)) for _ in range(_READY_MEMORY // _PART)]
    for part in filter(None, parts):
        ctypes.memset(part, 0, _PART)
    for part in parts:
        libc.free(part)


def _defer_parts_of_numpy() -> None:
    """Each part is loaded when something first uses it."""
    import numpy

    for part in _SELDOM_USED:
        name = f"numpy.{part}"
        if name in sys.modules or not (spec := importlib.util.find_spec(name)) or not spec.loader:
            continue
        spec.loader = importlib.util.LazyLoader(spec.loader)
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(numpy, part, module)


class _UnparsedDoc:
    def __init__(self, function: object) -> None:
        self._text = f"\n{function.__doc__}"

    def __getitem__(self, section: str) -> list[str]:
        return []

    def __str__(self) -> str:
        return self._text


def _import_special() -> None:
    """SciPy parses a hundred docstrings to add a note to each, which takes half of its import.

    That is private, so any trouble in leaving it out leads to a plain import.
    """
    with contextlib.suppress(Exception):
        noting: Any = importlib.import_module("scipy._lib._array_api")
        parser, noting.FunctionDoc = noting.FunctionDoc, _UnparsedDoc
        try:
            importlib.import_module("scipy.special")
        finally:
            noting.FunctionDoc = parser
    importlib.import_module("scipy.special")


def _import_numba() -> None:
    """It imports two large packages if it finds them, though they have nothing to do."""
    idle = ["coverage"] if Path(".numba_config.yaml").exists() else ["coverage", "yaml"]
    hidden: dict[str, Any] = {name: None for name in idle if name not in sys.modules}
    sys.modules.update(hidden)
    try:
        importlib.import_module("numba")
    finally:
        for name in hidden:
            del sys.modules[name]
