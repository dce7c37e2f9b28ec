"""Transforms: samplers that turn uniforms into draws from a law."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from rngbattery._model.scipy_laws import parse_law

Uniforms = Callable[[int], np.ndarray]


class Transform(ABC):
    """Built as `Class(**parameters)`. The battery checks it with its default parameters."""

    name: ClassVar[str]
    description: ClassVar[str] = ""

    acceptance_rate: float | None = None  # Of a rejection sampler, over its proposals so far.

    @abstractmethod
    def sample(self, uniforms: Uniforms, size: int) -> np.ndarray:
        """`size` draws. `uniforms(n)` gives the generator's next n floats, inside (0, 1)."""

    @abstractmethod
    def law(self) -> Any:
        """The frozen scipy.stats law that the draws follow."""

    def project(self, draws: np.ndarray) -> np.ndarray:
        """Optional, for vectors and matrices: i.i.d. numbers that the battery can check."""
        return draws

    def quantiles(self, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Optional: the quantiles of the projected draws, and the exact CDF at each of them.

        Define it together with `project`, or to spare every run the import of scipy.stats.
        """
        law = parse_law(self.law())
        points = law.ppf(levels)
        return points, law.cdf(points)

    @staticmethod
    def frozen_law(law: Any, **parameters: Any) -> Any:
        """For a parameter that names a law: a frozen law from a spec or a scipy.stats law."""
        return parse_law(law, parameters)
