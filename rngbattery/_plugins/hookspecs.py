"""The hooks that a plugin may implement. Each returns or yields its components."""

import os
from collections.abc import Iterable
from types import ModuleType
from typing import Protocol

import pluggy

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

hookspec = pluggy.HookspecMarker("rngbattery")
hookimpl = pluggy.HookimplMarker("rngbattery")

# mypy: disable-error-code="empty-body"


@hookspec
def rngbattery_generators() -> Iterable[type[Generator]]:
    """Generator classes."""


@hookspec
def rngbattery_transforms() -> Iterable[type[Transform]]:
    """Transform classes."""


@hookspec
def rngbattery_estimators() -> Iterable[type[Estimator]]:
    """Estimator classes."""


@hookspec
def rngbattery_tests() -> Iterable[type[Test]]:
    """Test classes."""


@hookspec
def rngbattery_suites() -> Iterable[Suite]:
    """Suites."""


@hookspec
def rngbattery_report_formats() -> Iterable[ReportFormat]:
    """Report formats."""


@hookspec
def rngbattery_laws() -> Iterable[type[Law]]:
    """Law classes."""


@hookspec
def rngbattery_readers() -> Iterable[type[Reader]]:
    """Reader classes."""


@hookspec
def rngbattery_entropy_estimators() -> Iterable[type[EntropyEstimator]]:
    """EntropyEstimator classes."""


@hookspec
def rngbattery_known_generators() -> Iterable[KnownGenerator]:
    """Generators that a report may name."""


# For type checkers: an object is a plugin if it has one of the hooks.
class _Generators(Protocol):
    @property
    def rngbattery_generators(self) -> object: ...


class _Transforms(Protocol):
    @property
    def rngbattery_transforms(self) -> object: ...


class _Estimators(Protocol):
    @property
    def rngbattery_estimators(self) -> object: ...


class _Tests(Protocol):
    @property
    def rngbattery_tests(self) -> object: ...


class _Suites(Protocol):
    @property
    def rngbattery_suites(self) -> object: ...


class _ReportFormats(Protocol):
    @property
    def rngbattery_report_formats(self) -> object: ...


class _Laws(Protocol):
    @property
    def rngbattery_laws(self) -> object: ...


class _Readers(Protocol):
    @property
    def rngbattery_readers(self) -> object: ...


class _EntropyEstimators(Protocol):
    @property
    def rngbattery_entropy_estimators(self) -> object: ...


class _KnownGenerators(Protocol):
    @property
    def rngbattery_known_generators(self) -> object: ...


Plugin = (
    str
    | os.PathLike[str]
    | ModuleType
    | type
    | _Generators
    | _Transforms
    | _Estimators
    | _Tests
    | _Suites
    | _ReportFormats
    | _Laws
    | _Readers
    | _EntropyEstimators
    | _KnownGenerators
)
