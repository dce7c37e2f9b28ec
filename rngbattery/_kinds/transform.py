"""Transforms: samplers that turn uniforms into draws from a law."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

Uniforms = Callable[[int], np.ndarray]


class Transform(ABC):
    """Built as `Class(**parameters)`. The battery checks it with its default parameters."""

    name: ClassVar[str]
    description: ClassVar[str] = ""

    @abstractmethod
    def sample(self, uniforms: Uniforms, size: int) -> np.ndarray:
        """`size` draws. `uniforms(n)` gives the generator's next n floats, inside (0, 1)."""

    @abstractmethod
    def law(self) -> Any:
        """The frozen scipy.stats law that the draws follow."""
