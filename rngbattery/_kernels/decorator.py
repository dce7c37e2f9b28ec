"""The `kernel` decorator: numba's njit, cached safely and without the GIL."""

import functools
import os
import threading
from collections.abc import Callable
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock

from rngbattery._basics.interrupts import in_background
from rngbattery._kernels.cache import KernelCache

# Set by the test suite: refuse to compile uint64 mixed with a signed integer.
_STRICT = "RNGBATTERY_STRICT_KERNELS"


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile `function` with numba on first use, and keep the machine code between runs.

    It is compiled again when its file, a kernel that it calls or a constant that it reads changes.
    """
    options: dict[str, object] = {"nogil": True, "error_model": "numpy"}
    if os.environ.get(_STRICT):
        from rngbattery._kernels.strict import StrictCompiler

        options["pipeline_class"] = StrictCompiler
        function.__qualname__ += "_strict"  # Code cached without the check must not pass for it.
    compiled = numba.njit(**options)(function)
    compiled._cache = KernelCache(function)
    compiled.compile = functools.partial(_compile_aside, compiled.compile)
    return compiled


def _compile_aside(compile_for: Callable[[object], object], signature: object) -> object:
    """Ctrl-C goes to the main thread, and inside the compiler it is lost or becomes an error."""
    is_nested = global_compiler_lock.is_locked()
    if is_nested or threading.current_thread() is not threading.main_thread():
        return compile_for(signature)
    return in_background(lambda: compile_for(signature), daemon=False).result()
