"""The `kernel` decorator: numba's njit, cached safely and without the GIL."""

import os
from collections.abc import Callable
from typing import Any

import numba

from rngbattery._basics import interrupts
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
    # Inside the compiler, Ctrl-C is lost or becomes an error.
    compiled.compile = interrupts.postponed()(compiled.compile)
    return compiled
