"""The `kernel` decorator: numba's njit, cached safely and without the GIL."""

import contextlib
import functools
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba

# Set by the test suite: refuse to compile uint64 mixed with a signed integer.
_STRICT = "RNGBATTERY_STRICT_KERNELS"


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile `function` on first use, and keep the machine code between runs.

    A kernel may call kernels above it in its file, and those imported by name from other files.
    """
    # numba's cache watches only the function's own file, but is named after __qualname__.
    function.__qualname__ += f"_{_callee_digest(function):08x}"
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    if os.environ.get(_STRICT):
        from rngbattery._kernels.strict import StrictCompiler

        options["pipeline_class"] = StrictCompiler
        function.__qualname__ += "_strict"  # Code cached without the check must not pass for it.
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # Nowhere to write: compile in every run.
        return numba.njit(**options)(function)
    _serialize_saves(compiled)
    return compiled


@functools.cache
def _file_digest(filename: str) -> int:
    try:
        return zlib.crc32(Path(filename).read_bytes())
    except OSError:
        return 0


def _callee_digest(function: Any) -> int:
    digest = 0
    for name in function.__code__.co_names:
        named = function.__globals__.get(name)
        if type(named).__module__.startswith("numba") and (
            callee := getattr(named, "py_func", None) or getattr(named, "_defn", None)
        ):
            # A kernel's own name already carries the digest of its callees.
            stamp = f"{callee.__qualname__}{_file_digest(callee.__code__.co_filename)}"
            digest = zlib.crc32(stamp.encode(), digest)
    return digest


def _serialize_saves(compiled: Any) -> None:
    """Two processes that save different signatures at once would pick the same data file."""
    cache = getattr(compiled, "_cache", None)
    if cache is None or not hasattr(cache, "save_overload"):
        return
    save = cache.save_overload

    def locked_save(*args: Any) -> None:
        with contextlib.suppress(OSError), _locked(cache.cache_path):
            save(*args)

    cache.save_overload = locked_save


@contextlib.contextmanager
def _locked(directory: str) -> Iterator[None]:
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(directory, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
