"""The types of the arguments that several public functions take."""

import os
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal, Protocol, SupportsFloat, TypeAlias

import numpy as np

from rngbattery._model.components.generator import Generator
from rngbattery._model.components.law import Law


class SupportsArray(Protocol):
    """An array of NumPy, pandas, PyTorch or JAX."""

    def __array__(self) -> np.ndarray: ...


class BinaryFile(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


class _FrozenLaw(Protocol):
    @property
    def rvs(self) -> Callable[..., object]: ...


class _RandomVariable(Protocol):
    """SciPy's newer kind of law, such as `stats.Normal()`."""

    @property
    def icdf(self) -> Callable[..., object]: ...


FilePath = str | os.PathLike[str]
FloatName = Literal["bfloat16", "float16", "float32", "float64"]
Precision = FloatName | float  # A float type, or a step such as 0.01.
LawLike = str | Law | Mapping[Any, SupportsFloat] | _FrozenLaw | _RandomVariable
SourceLike: TypeAlias = (
    FilePath
    | Generator
    | np.random.Generator
    | np.random.BitGenerator
    | np.random.RandomState
    | random.Random
    | bytes
    | bytearray
    | memoryview
    | BinaryFile
    | SupportsArray
    | Mapping[Any, SupportsFloat]
    | Sequence["SupportsFloat | SourceLike"]
    | Iterator[object]
    | Callable[..., object]
)
