"""The built-in plugin. Each hook imports only its own kind, to keep start-up short."""

from collections.abc import Iterable

from rngbattery.plugin import (
    EntropyEstimator,
    Estimator,
    Generator,
    KnownGenerator,
    Law,
    Reader,
    ReportFormat,
    Suite,
    Test,
    Transform,
    hookimpl,
)


@hookimpl
def rngbattery_generators() -> Iterable[type[Generator]]:
    from rngbattery_builtin.generators import GENERATORS

    return GENERATORS


@hookimpl
def rngbattery_transforms() -> Iterable[type[Transform]]:
    from rngbattery_builtin.transforms import TRANSFORMS

    return TRANSFORMS


@hookimpl
def rngbattery_estimators() -> Iterable[type[Estimator]]:
    from rngbattery_builtin.estimators import ESTIMATORS

    return ESTIMATORS


@hookimpl
def rngbattery_tests() -> Iterable[type[Test]]:
    from rngbattery_builtin.tests import TESTS

    return TESTS


@hookimpl
def rngbattery_suites() -> Iterable[Suite]:
    from rngbattery_builtin.suites import SUITES

    return SUITES


@hookimpl
def rngbattery_report_formats() -> Iterable[ReportFormat]:
    from rngbattery_builtin.reports import REPORT_FORMATS

    return REPORT_FORMATS


@hookimpl
def rngbattery_laws() -> Iterable[type[Law]]:
    from rngbattery_builtin.laws import LAWS

    return LAWS


@hookimpl
def rngbattery_readers() -> Iterable[type[Reader]]:
    from rngbattery_builtin.readers import READERS

    return READERS


@hookimpl
def rngbattery_entropy_estimators() -> Iterable[type[EntropyEstimator]]:
    from rngbattery_builtin.entropy_estimators import ENTROPY_ESTIMATORS

    return ENTROPY_ESTIMATORS


@hookimpl
def rngbattery_known_generators() -> Iterable[KnownGenerator]:
    from rngbattery_builtin.known_generators import KNOWN_GENERATORS

    return KNOWN_GENERATORS
