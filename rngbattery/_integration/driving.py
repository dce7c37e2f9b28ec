"""The registry and the generator behind one call."""

import functools
import warnings

import numpy as np

from rngbattery._basics.errors import BatteryWarning, PluginError, UsageError, describe_exception
from rngbattery._model.components.generator import Generator
from rngbattery._model.integral.estimate import Estimate
from rngbattery._plugins.registry import Registry
from rngbattery._sources.generator_source import open_generator

DEFAULT_GENERATOR = "pcg64dxsm"


@functools.cache
def installed_registry() -> Registry:
    """Shared and never changed: looking for plugins takes longer than a million draws."""
    return Registry()


class Driver:
    """A seeded generator, with the seed to report."""

    def __init__(self, spec: str, seed: int | None, registry: Registry | None) -> None:
        if not isinstance(spec, str):
            raise UsageError(f"the generator must be a spec such as 'mt19937', not {spec!r}")
        self.registry = registry or installed_registry()
        source = open_generator(spec, seed, self.registry)
        self._spec, self.seed = spec, source.info.seed
        self._generator: Generator = source.generator
        self.is_random = self._generator.kind == "iid"

    def uniforms(self, count: int) -> np.ndarray:
        if not self.is_random:
            raise UsageError(
                f"{self._spec} is a low-discrepancy sequence, and the error of this method needs "
                "independent draws: use the method qmc"
            )
        try:
            return self._generator.uniforms(count)
        except Exception as error:
            reason = describe_exception(error)
            raise PluginError(f"generator {self._spec} raised {reason}") from error


def announced(estimate: Estimate) -> Estimate:
    """Issue the estimate's warnings, at the line that called the public function."""
    for message in estimate.warnings:
        warnings.warn(message, BatteryWarning, stacklevel=3)
    return estimate
