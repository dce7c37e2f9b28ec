"""Less compiling for our own kernels, which are plain loops over arrays."""

import contextlib
from collections.abc import Callable
from typing import Any

from numba.core import compiler, cpu


class LeanCompiler(compiler.Compiler):
    """numba optimizes each function, and then all of them again. The second round is enough."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        with contextlib.suppress(Exception):  # This is private, and its loss costs only time.
            codegen = self.state.targetctx.codegen()
            library, layout = codegen.create_library(function.__qualname__), codegen._data_layout
            library.enable_object_caching()
            library._optimize_functions = lambda module: setattr(module, "data_layout", layout)
            self.state.library = library
        return super().compile_extra(function)


def lean_options(function: Callable[..., Any]) -> dict[str, object]:
    """They are never passed as C functions, use no array expressions, and seldom allocate."""
    allocates = {"empty", "zeros", "full", "copy"} & {*function.__code__.co_names}
    savings = {"no_cfunc_wrapper": True, "no_rewrites": True, "_nrt": bool(allocates)}
    known = {name: value for name, value in savings.items() if hasattr(cpu.CPUTargetOptions, name)}
    return {"pipeline_class": LeanCompiler, **known}
