"""The `kernel` decorator: numba's njit, cached safely and without the GIL."""

import contextlib
import os
import threading
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from rngbattery._basics import interrupts
from rngbattery._kernels import ahead, cache, interpreting, listing, store
from rngbattery._kernels.fingerprint import fingerprint

# Set by the test suite: refuse to compile uint64 mixed with a signed integer, and always compile.
_STRICT = "RNGBATTERY_STRICT_KERNELS"
_OWN_PACKAGES = "rngbattery", "rngbattery_builtin"

_compiling = threading.local()


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile `function` with numba on first use, and keep the machine code between runs.

    It is compiled again when its file, a kernel that it calls or a constant that it reads changes.
    """
    options: dict[str, object] = {"nogil": True, "error_model": "numpy"}
    if is_strict := bool(os.environ.get(_STRICT)):
        from rngbattery._kernels.strict import StrictCompiler

        options["pipeline_class"] = StrictCompiler
        function.__qualname__ += "_strict"  # Code cached without the check must not pass for it.
    if not cache.is_usable():
        return _publicly_cached(function, options)
    compiled = numba.njit(**_savings(function) | options)(function)
    if compiled is function:  # NUMBA_DISABLE_JIT is set.
        return function
    if not hasattr(compiled, "_cache"):
        return _publicly_cached(function, options)
    compiled._cache = cache.KernelCache(function)
    _share_the_work(compiled)
    if not is_strict and hasattr(compiled, "_compile_for_args"):
        _spare_small_inputs(compiled)
    return compiled


def _publicly_cached(function: Any, options: dict[str, object]) -> Callable[..., Any]:
    """That cache sees only the function's own file, so its name tells of callees and constants."""
    with contextlib.suppress(ValueError):  # A variable around it has no value yet.
        function.__qualname__ += f"_{fingerprint(function)}"
    try:
        return numba.njit(cache=True, **options)(function)
    except Exception:  # Nowhere to write.
        return numba.njit(**options)(function)


def _savings(function: Callable[..., Any]) -> dict[str, object]:
    if function.__module__.partition(".")[0] in _OWN_PACKAGES:
        with contextlib.suppress(ImportError, AttributeError):  # numba has changed.
            from rngbattery._kernels.lean import lean_options

            return lean_options(function)
    return {}


def _share_the_work(compiled: Any) -> None:
    # Inside the compiler, Ctrl-C is lost or becomes an error.
    original = interrupts.postponed()(compiled.compile)

    def compile(signature: object) -> object:
        is_a_callee = getattr(_compiling, "is_under_way", False)
        with contextlib.ExitStack() as stack:
            if not is_a_callee and not store.has(key := compiled._cache.key(signature)):
                for crew in ahead.crews[-1:]:
                    stack.enter_context(crew.turn(key))
            _compiling.is_under_way = True
            try:
                return original(signature)
            finally:
                _compiling.is_under_way = is_a_callee

    compiled.compile = compile


def _spare_small_inputs(compiled: Any) -> None:
    """numba asks `_compile_for_args` for something to call, whenever it has no machine code."""
    function, original, steps = compiled.py_func, compiled._compile_for_args, interpreting.STEPS

    def in_python(*arguments: Any) -> Any:
        nonlocal steps
        try:
            result, steps = interpreting.interpret(function, arguments, steps)
        except interpreting.GaveUp:
            steps = 0
            return compiled(*arguments)
        return result

    def choose(*arguments: Any, **keywords: Any) -> Any:
        first = arguments[0] if arguments else None
        if steps and isinstance(first, np.ndarray) and first.nbytes <= interpreting.LARGEST_INPUT:
            signature = tuple(map(numba.typeof, arguments))
            if listing.runs_in_python(function, signature) and not store.has(
                compiled._cache.key(signature)
            ):
                return in_python
        return original(*arguments, **keywords)

    compiled._compile_for_args = choose
