"""Components by name, as a plugin looks them up. `Registry` is what fills it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Literal, overload

from rngbattery._basics.errors import UsageError, suggestion
from rngbattery._basics.specs import construct, integer_parameter, parse_spec
from rngbattery._model.components.entropy_estimator import EntropyEstimator
from rngbattery._model.components.estimator import Estimator
from rngbattery._model.components.generator import Generator
from rngbattery._model.components.law import Law
from rngbattery._model.components.reader import Reader
from rngbattery._model.components.report_format import ReportFormat
from rngbattery._model.components.suite import Suite
from rngbattery._model.components.test import Test
from rngbattery._model.components.transform import Transform

Component = (
    type[Generator]
    | type[Transform]
    | type[Estimator]
    | type[Test]
    | type[Law]
    | type[Reader]
    | type[EntropyEstimator]
    | Suite
    | ReportFormat
)

# Each key names a hook, `rngbattery_<key>`.
BASE_CLASSES: dict[str, type] = {
    "generators": Generator,
    "transforms": Transform,
    "estimators": Estimator,
    "tests": Test,
    "laws": Law,
    "readers": Reader,
    "entropy_estimators": EntropyEstimator,
    "suites": Suite,
    "report_formats": ReportFormat,
}


class Catalogue(ABC):
    """`kind` is "generators", "tests" and so on, as in the names of the hooks."""

    @abstractmethod
    def _entries(self, kind: str) -> dict[str, tuple[Component, str]]:
        """By name, each component and the plugin that supplies it."""

    @overload
    def all(self, kind: Literal["generators"]) -> dict[str, type[Generator]]: ...
    @overload
    def all(self, kind: Literal["transforms"]) -> dict[str, type[Transform]]: ...
    @overload
    def all(self, kind: Literal["estimators"]) -> dict[str, type[Estimator]]: ...
    @overload
    def all(self, kind: Literal["tests"]) -> dict[str, type[Test]]: ...
    @overload
    def all(self, kind: Literal["laws"]) -> dict[str, type[Law]]: ...
    @overload
    def all(self, kind: Literal["readers"]) -> dict[str, type[Reader]]: ...
    @overload
    def all(self, kind: Literal["entropy_estimators"]) -> dict[str, type[EntropyEstimator]]: ...
    @overload
    def all(self, kind: Literal["suites"]) -> dict[str, Suite]: ...
    @overload
    def all(self, kind: Literal["report_formats"]) -> dict[str, ReportFormat]: ...
    @overload
    def all(self, kind: str) -> Mapping[str, Component]: ...
    def all(self, kind: str) -> Mapping[str, Component]:
        """Components by name."""
        return {name: component for name, (component, _) in self._entries(kind).items()}

    @overload
    def get(self, kind: Literal["generators"], name: str) -> type[Generator]: ...
    @overload
    def get(self, kind: Literal["transforms"], name: str) -> type[Transform]: ...
    @overload
    def get(self, kind: Literal["estimators"], name: str) -> type[Estimator]: ...
    @overload
    def get(self, kind: Literal["tests"], name: str) -> type[Test]: ...
    @overload
    def get(self, kind: Literal["laws"], name: str) -> type[Law]: ...
    @overload
    def get(self, kind: Literal["readers"], name: str) -> type[Reader]: ...
    @overload
    def get(self, kind: Literal["entropy_estimators"], name: str) -> type[EntropyEstimator]: ...
    @overload
    def get(self, kind: Literal["suites"], name: str) -> Suite: ...
    @overload
    def get(self, kind: Literal["report_formats"], name: str) -> ReportFormat: ...
    @overload
    def get(self, kind: str, name: str) -> Component: ...
    def get(self, kind: str, name: str) -> Component:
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
