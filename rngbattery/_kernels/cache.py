"""Where a kernel's machine code is kept: numba's cache, made safe and quick to load."""

import contextlib
import functools
import os
import sys
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any, cast

from llvmlite import binding
from numba.core import caching, compiler
from numba.core.runtime import rtsys

from rngbattery._kernels.fingerprint import fingerprint


class KernelCache(caching.NullCache):
    """It touches the disk only when the kernel is first called, as most never are in a run."""

    def __init__(self, function: Callable[..., object]) -> None:
        self._function = function

    @functools.cached_property
    def _files(self) -> "_Files | None":
        try:
            return _Files(self._function)
        except RuntimeError:  # Nowhere to write: compile in every run.
            return None

    @property
    def cache_path(self) -> str | None:
        return self._files.cache_path if self._files else None

    def load_overload(self, signature: object, context: Any) -> compiler.CompileResult | None:
        try:
            return self._files._load_overload(signature, context) if self._files else None
        except Exception:  # A damaged entry costs a compilation, not the run.
            return None

    def save_overload(self, signature: object, result: compiler.CompileResult) -> None:
        if files := self._files:
            # Two processes that save different signatures at once would pick the same data file.
            with contextlib.suppress(OSError), _locked(files.cache_path):
                try:
                    files.save_overload(signature, result)
                except Exception:  # The index is damaged, or names a module that is gone.
                    files.flush()
                    files.save_overload(signature, result)

    def flush(self) -> None:
        if self._files:
            self._files.flush()


class _Unencumbered(compiler.CompileResult):
    def _find_referenced_environments(self) -> list[Any]:
        """Loading an environment imports its module. Those of numba's own helpers are empty."""
        return [
            environment
            for environment in super()._find_referenced_environments()
            if environment.consts or not environment.globals["__name__"].startswith("numba.")
        ]


class _Entries(caching.CompileResultCacheImpl):
    """Before it loads anything numba imports its whole compiler, a quarter of a short run.

    Machine code needs only the symbols that it links to, so each entry lists them.
    """

    def get_filename_base(self, name: str, flags: str) -> str:
        return super().get_filename_base(f"kernel-{name}", flags)

    def reduce(self, result: compiler.CompileResult) -> tuple[list[str], object]:
        module = result.library._final_module
        outside = [
            v.name for v in (*module.functions, *module.global_variables) if v.is_declaration
        ]
        symbols = [name for name in outside if not name.startswith("llvm.")]
        return symbols, super().reduce(_Unencumbered(*result))

    def rebuild(self, context: Any, entry: tuple[list[str], object]) -> compiler.CompileResult:
        symbols, payload = entry
        rtsys.initialize(context)
        engine = context.codegen()._engine
        if not all(engine.is_symbol_defined(s) or binding.address_of_symbol(s) for s in symbols):
            context.refresh()
        return super().rebuild(context, payload)


class _Files(caching.FunctionCache):
    _impl_class = _Entries

    def _index_key(self, signature: object, codegen: Any) -> tuple[object, ...]:
        digest = fingerprint(cast(FunctionType, self._py_func))
        return *super()._index_key(signature, codegen), digest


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
