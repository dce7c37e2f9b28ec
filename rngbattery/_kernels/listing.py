"""The kernels that a package lists in its `kernels.txt`, with the types that they are called with.

A line is `uses module:name(types)`. A use such as `64@20` says that a run on 64-bit words first
needs the kernel at byte 2^20. `python` says that it gives the same results when Python runs it.
"""

import functools
import importlib
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from numba import types

FILE_NAME = "kernels.txt"

_LINE = re.compile(r"^(\S+) +([\w.]+):(\w+)\((.*)\)$", re.MULTILINE)
_TYPE = re.compile(r"([()])|(const )?(\w+)(?:\[(\d)([CFA])\])?")


class Listed(NamedTuple):
    uses: str
    module: str
    name: str
    types: str

    def needed_at(self, bits: int) -> int | None:
        """The byte at which a run on words of so many bits first calls it, if it does."""
        found = re.search(rf"\b{bits}@(\d+)", self.uses)
        return 2 ** int(found[1]) - 1 if found else None

    @property
    def kernel(self) -> Any:
        return getattr(importlib.import_module(self.module), self.name)

    @property
    def signature(self) -> tuple[Any, ...]:
        nested: list[list[Any]] = [[]]
        for bracket, *parts in _TYPE.findall(self.types):
            if bracket == "(":
                nested.append([])
            else:
                kind = types.BaseTuple.from_types(nested.pop()) if bracket else _type(*parts)
                nested[-1].append(kind)
        return tuple(nested[0])


def _type(is_constant: str, name: str, dimensions: str, layout: str) -> Any:
    scalar = getattr(types, name)
    return (
        types.Array(scalar, int(dimensions), layout, readonly=bool(is_constant))
        if layout
        else scalar
    )


def spelled(signature: Sequence[Any]) -> str:
    def spell(kind: Any) -> str:
        if isinstance(kind, types.BaseTuple):
            return f"({spelled(kind)})"
        if not isinstance(kind, types.Array):
            return str(kind).replace("bool", "boolean")
        return f"{'const ' * (not kind.mutable)}{spell(kind.dtype)}[{kind.ndim}{kind.layout}]"

    return ", ".join(map(spell, signature))


def listed(modules: Iterable[str]) -> list[Listed]:
    """Of the core, and of the packages that these modules belong to."""
    packages = dict.fromkeys(name.partition(".")[0] for name in (__name__, *modules))
    return [entry for package in packages for entry in _of_package(package)]


def runs_in_python(function: Callable[..., Any], signature: Sequence[Any]) -> bool:
    wanted = function.__module__, function.__name__, spelled(signature)
    return any("python" in entry.uses and entry[1:] == wanted for entry in listed(wanted[:1]))


@functools.cache
def _of_package(package: str) -> list[Listed]:
    try:
        text = Path(sys.modules[package].__path__[0], FILE_NAME).read_text(encoding="utf-8")
    except (OSError, AttributeError, LookupError):
        return []
    return [Listed(*found) for found in _LINE.findall(text)]
