"""The kinds of component that plugins supply, and a catalogue that knows their types."""

from typing import Any, Literal, overload

from rngbattery._model.catalogue import Catalogue
from rngbattery._model.components.entropy_estimator import EntropyEstimator
from rngbattery._model.components.estimator import Estimator
from rngbattery._model.components.generator import Generator
from rngbattery._model.components.known_generator import KnownGenerator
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
    | KnownGenerator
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
    "known_generators": KnownGenerator,
}


class TypedCatalogue(Catalogue):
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
    def all(self, kind: str) -> dict[str, Any]: ...
    def all(self, kind: str) -> dict[str, Any]:
        return super().all(kind)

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
        return super().get(kind, name)
