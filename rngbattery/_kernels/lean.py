"""Less compiling for our own kernels, which are plain loops over arrays.

It rests on private parts of numba. Where those have changed, numba does its usual work.
"""

import contextlib
import functools
from collections.abc import Callable
from typing import Any

from llvmlite import binding
from numba.core import compiler, config, cpu

_WRAPPER_PREFIX = "_ZN7cpython"  # Of the function that unpacks Python's arguments.


class LeanCompiler(compiler.Compiler):
    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._make_twin = functools.partial(type(self), *arguments, **keywords)

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        with contextlib.suppress(Exception):  # A kernel's own error comes again below.
            codegen = self.state.targetctx.codegen()
            has_new_passes = hasattr(codegen, "_pass_builder")  # From numba 0.62.
            if has_new_passes and not self.state.flags.nrt and config.OPT == 3:
                twin = self._make_twin()
                twin.state.library = _lean_library(codegen, function)
                return super(LeanCompiler, twin).compile_extra(function)
        return super().compile_extra(function)


def _lean_library(codegen: Any, function: Callable[..., Any]) -> Any:
    """It optimizes once where numba would three times, leaves wrappers, and seldom unrolls."""
    tuning = binding.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    tuning.loop_unrolling = hasattr(function, "is_unrolled")
    builder = binding.create_pass_builder(codegen._tm, tuning)
    passes, library = builder.getModulePassManager(), codegen.create_library(function.__qualname__)
    layout, whole, add = codegen._data_layout, library._final_module, library.add_ir_module

    def add_with_plain_wrapper(module: Any) -> None:
        for part in module.functions:
            if part.name.startswith(_WRAPPER_PREFIX):
                part.attributes.update(["noinline", "optnone"])
        add(module)

    library.enable_object_caching()
    library.add_ir_module = add_with_plain_wrapper
    library._optimize_functions = lambda module: setattr(module, "data_layout", layout)
    library._optimize_final_module = lambda: passes.run(whole, builder)
    return library


def lean_options(function: Callable[..., Any]) -> dict[str, object]:
    """They are never passed as C functions, use no array expressions, and seldom allocate."""
    allocates = {"empty", "zeros", "full", "copy"} & {*function.__code__.co_names}
    savings = {"no_cfunc_wrapper": True, "no_rewrites": True, "_nrt": bool(allocates)}
    known = {name: value for name, value in savings.items() if hasattr(cpu.CPUTargetOptions, name)}
    return {"pipeline_class": LeanCompiler, **known}
