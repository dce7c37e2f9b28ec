"""Machine code into the store and back. All of it rests on private parts of numba.

Where those have changed, the decorator turns to numba's public cache.
"""

import contextlib
import copy
import functools
import hashlib
import os
import pickle
import platform
import sys
from collections.abc import Callable
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple, cast

import llvmlite
import numba
import numpy as np
from llvmlite import binding

from rngbattery._kernels import store
from rngbattery._kernels.fingerprint import fingerprint

_EDITION = 4  # Raise it when the options of `kernel`, or the layout of an entry, change.
_SETTINGS = "NUMBA_CPU_", "NUMBA_OPT", "NUMBA_BOUNDSCHECK", "NUMBA_ENABLE_AVX", "NUMBA_DEBUGINFO"

_linked: set[str] = set()  # Symbols that this process is known to have.


class _Entry(NamedTuple):
    needed: list[str]  # Symbols.
    defined: list[str]
    code: bytes
    bitcode: bytes  # Parsed only when a new kernel calls this one.
    rest: list[object]  # Of what numba stores.


@functools.cache
def _machine() -> str:
    versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    settings = sorted(item for item in os.environ.items() if item[0].startswith(_SETTINGS))
    processor = [sys.platform, platform.machine()]
    if os.environ.get("NUMBA_CPU_NAME") != "generic":
        with contextlib.suppress(RuntimeError):
            processor += [binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()]
    return repr((_EDITION, versions, settings, processor))


def _key(*parts: object) -> str:
    return hashlib.sha256(repr((_machine(), *parts)).encode()).hexdigest()[:32]


@functools.cache
def is_usable() -> bool:
    """False if the private parts are gone, or have once failed with this release of numba."""
    try:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        needed = CompileResult._reduce, CompileResult._rebuild, rtsys.initialize
    except (ImportError, AttributeError):
        return False
    return all(map(callable, needed)) and not store.has(_key("unusable"))


class KernelCache:
    """Stands in for a dispatcher's own cache. It touches the disk only on the first call."""

    def __init__(self, function: Callable[..., object]) -> None:
        self._function = cast(FunctionType, function)
        self._keys: dict[str, str] = {}

    def key(self, signature: object) -> str:
        if (types := str(signature)) not in self._keys:
            self._keys[types] = _key(
                self._function.__qualname__, fingerprint(self._function), types
            )
        return self._keys[types]

    def flush(self) -> None:
        self._keys.clear()

    @property
    def cache_path(self) -> str:
        return str(store.folder())

    def load_overload(self, signature: object, context: Any) -> Any:
        content = store.read(self.key(signature))
        # A damaged entry costs a compilation. Machine code would not survive being loaded.
        if content is None or hashlib.sha256(content[32:]).digest() != content[:32]:
            return None
        try:
            return _rebuilt(context, pickle.loads(content[32:]))
        except ImportError:  # It names a module that is gone.
            return None
        except Exception:
            _give_up()
            return None

    def save_overload(self, signature: object, result: Any) -> None:
        try:
            if result.lifted or result.library.has_dynamic_globals:
                return
            content = _reduced(result)
        except Exception:
            _give_up()
        else:
            store.write(self.key(signature), hashlib.sha256(content).digest() + content)

    def __getattr__(self, name: str) -> Callable[..., None]:
        """For `enable`, `disable` and whatever a later numba may ask of a cache."""
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda *_, **__: None


def _give_up() -> None:
    store.write(_key("unusable"), b"")


def _reduced(result: Any) -> bytes:
    """Before it loads anything numba imports its whole compiler, a quarter of a short run.

    Machine code needs only the symbols that it links to, so each entry lists them.
    """
    from numba.core import compiler, serialize

    class Unencumbered(compiler.CompileResult):
        def _find_referenced_environments(self) -> list[Any]:
            """Loading an environment imports its module. Those of numba's helpers are empty."""
            return [
                environment
                for environment in super()._find_referenced_environments()
                if environment.consts or not environment.globals["__name__"].startswith("numba.")
            ]

    module = result.library._final_module
    symbols = [*module.functions, *module.global_variables]
    needed = [v.name for v in symbols if v.is_declaration and not v.name.startswith("llvm.")]
    defined = [v.name for v in symbols if not v.is_declaration]
    (_, _, (code, bitcode)), *rest = Unencumbered(*result)._reduce()
    return serialize.dumps(_Entry(needed, defined, code, bitcode, rest))


def _rebuilt(context: Any, entry: _Entry) -> Any:
    from numba.core.compiler import CompileResult
    from numba.core.runtime import rtsys

    engine = context.codegen()._engine
    for provide in lambda: rtsys.initialize(context), context.refresh:
        for symbol in {*entry.needed} - _linked:
            if engine.is_symbol_defined(symbol) or binding.address_of_symbol(symbol):
                _linked.add(symbol)
        if not _linked.issuperset(entry.needed):
            provide()
    # numba would make a hundred calls into LLVM, and each hands the GIL to another thread.
    engine._ee.add_object_file(binding.ObjectFileRef.from_data(entry.code))
    engine._defined_symbols.update(entry.defined)
    library = copy.copy(_empty_library(context.codegen()))
    library._get_module_for_linking = functools.cache(lambda: binding.parse_bitcode(entry.bitcode))
    loader = SimpleNamespace(
        codegen=lambda: SimpleNamespace(unserialize_library=lambda _: library),
        get_executable=context.get_executable,
        typing_context=context.typing_context,
    )
    return CompileResult._rebuild(loader, None, *entry.rest)._replace(target_context=context)


@functools.cache
def _empty_library(codegen: Any) -> Any:
    library = codegen.unserialize_library(("", "bitcode", binding.parse_assembly("").as_bitcode()))
    library._disable_inspection = True
    return library
