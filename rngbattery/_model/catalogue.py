"""Anys by name, as a plugin looks them up. `Registry` is what fills it.

Components refer to the catalogue, so it cannot name their types. `Registry` does.
"""

from abc import ABC, abstractmethod
from typing import Any

from rngbattery._basics.errors import UsageError, suggestion
from rngbattery._basics.specs import construct, integer_parameter, parse_spec
from rngbattery._model.components.generator import Generator
from rngbattery._model.components.transform import Transform


class Catalogue(ABC):
    """`kind` is "generators", "tests" and so on, as in the names of the hooks."""

    @abstractmethod
    def _entries(self, kind: str) -> dict[str, tuple[Any, str]]:
        """By name, each component and the plugin that supplies it."""

    def all(self, kind: str) -> dict[str, Any]:
        """Anys by name."""
        return {name: component for name, (component, _) in self._entries(kind).items()}

    def get(self, kind: str, name: str) -> Any:
        """The component of that name, or a UsageError that suggests a near one."""
        found = self._entries(kind)
        if name not in found:
            hint = suggestion(name, found) or f" See `rngbattery list {kind}`."
            raise UsageError(f"there is no {kind[:-1].replace('_', ' ')} {name!r}.{hint}")
        return found[name][0]

    def origin(self, kind: str, name: str) -> str:
        """The plugin that supplies a component."""
        return self._entries(kind)[name][1]

    def generator(self, spec: str, seed: int) -> Generator:
        """A new generator from a spec such as `lcg:a=5,m=64`."""
        name, parameters = parse_spec(spec)
        seed = integer_parameter("the seed", seed)
        return construct(self.get("generators", name), name, parameters, seed)

    def transform(self, spec: str) -> Transform:
        """A new transform from a spec such as `gamma:shape=2`."""
        name, parameters = parse_spec(spec)
        return construct(self.get("transforms", name), name, parameters)
