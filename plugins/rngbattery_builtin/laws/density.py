"""A law of one variable, from the log of its density up to a constant."""

import math

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Law, SourceInfo, View
from rngbattery_builtin.numerics.integrated import Integrated, LogDensity


class Density(Law):
    name = "density"
    description = "a law of one variable, from its log density up to a constant (Python only)"

    def __init__(
        self, log_density: LogDensity, bounds: tuple[float, float] = (-math.inf, math.inf)
    ) -> None:
        if not callable(log_density):
            raise UsageError(f"log_density must be a Python function, not {log_density!r}")
        try:
            first, last = bounds
            low = -math.inf if first is None else float(first)
            high = math.inf if last is None else float(last)
        except (TypeError, ValueError):
            low = high = math.nan
        if not low < high:
            raise UsageError(f"bounds must be two numbers, the lower one first, not {bounds!r}")
        self._integrated = Integrated(log_density, low, high)
        self._label = getattr(log_density, "__name__", "").strip("<>").replace("lambda", "")

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        return self._integrated.icdf(rng.random(size))

    def views(self, source: SourceInfo) -> list[View]:
        return [View("", self._integrated)]

    def __str__(self) -> str:
        low, high = self._integrated.support()
        return f"{self._label or 'a density'} from {low:g} to {high:g}"
