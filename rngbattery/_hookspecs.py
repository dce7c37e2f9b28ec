"""The hooks that a plugin may implement. Each returns or yields its components."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from rngbattery.plugin import Estimator, Generator, ReportFormat, Suite, Test, Transform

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
