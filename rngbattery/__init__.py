"""Statistical tests for random generators, samplers and Monte Carlo estimates.

The public interface is `__all__` here and in `laws`, `plugin`, `pvalues` and `testing`.
"""

import importlib
from typing import TYPE_CHECKING

from rngbattery._basics.errors import (
    BatteryError,
    BatteryWarning,
    InputError,
    PluginError,
    UsageError,
)
from rngbattery._basics.version import __version__
from rngbattery._model.report import presenter as _presenter

if TYPE_CHECKING:
    from rngbattery import laws as laws
    from rngbattery import plugin as plugin
    from rngbattery import pvalues as pvalues
    from rngbattery import testing as testing
    from rngbattery._checks.calibration.calibrate import calibrate
    from rngbattery._checks.check_kernel import check_kernel
    from rngbattery._checks.check_points import check_points
    from rngbattery._checks.check_sampler import check_sampler
    from rngbattery._checks.compare import compare
    from rngbattery._checks.entropy.assess import estimate_entropy
    from rngbattery._checks.family.check import check_family
    from rngbattery._checks.seeding.check import check_seeding
    from rngbattery._engine.run import run
    from rngbattery._integration.api import expectation, integrate, probability
    from rngbattery._integration.p_value import monte_carlo_p_value
    from rngbattery._integration.problems import named_problems
    from rngbattery._integration.proposals import choose_proposal
    from rngbattery._model.components.suite import Suite
    from rngbattery._model.integral.estimate import Estimate
    from rngbattery._model.report.comparison import Comparison
    from rngbattery._model.report.diagnosis import Diagnosis
    from rngbattery._model.report.entropy import EntropyReport
    from rngbattery._model.report.report import Report
    from rngbattery._model.report.result import Result
    from rngbattery._output.stored import load_report
    from rngbattery._plugins.hookspecs import hookimpl
    from rngbattery._plugins.registry import Registry

# Imported on first use, so that the command's --help does not wait for NumPy and numba.
_HOMES = {
    "Comparison": "_model.report.comparison",
    "Diagnosis": "_model.report.diagnosis",
    "EntropyReport": "_model.report.entropy",
    "Estimate": "_model.integral.estimate",
    "Registry": "_plugins.registry",
    "Report": "_model.report.report",
    "Result": "_model.report.result",
    "Suite": "_model.components.suite",
    "calibrate": "_checks.calibration.calibrate",
    "check_family": "_checks.family.check",
    "check_kernel": "_checks.check_kernel",
    "check_points": "_checks.check_points",
    "check_sampler": "_checks.check_sampler",
    "check_seeding": "_checks.seeding.check",
    "choose_proposal": "_integration.proposals",
    "compare": "_checks.compare",
    "estimate_entropy": "_checks.entropy.assess",
    "expectation": "_integration.api",
    "hookimpl": "_plugins.hookspecs",
    "integrate": "_integration.api",
    "load_report": "_output.stored",
    "monte_carlo_p_value": "_integration.p_value",
    "named_problems": "_integration.problems",
    "probability": "_integration.api",
    "run": "_engine.run",
}

__all__ = [
    "BatteryError",
    "BatteryWarning",
    "Comparison",
    "Diagnosis",
    "EntropyReport",
    "Estimate",
    "InputError",
    "PluginError",
    "Registry",
    "Report",
    "Result",
    "Suite",
    "UsageError",
    "__version__",
    "calibrate",
    "check_family",
    "check_kernel",
    "check_points",
    "check_sampler",
    "check_seeding",
    "choose_proposal",
    "compare",
    "estimate_entropy",
    "expectation",
    "hookimpl",
    "integrate",
    "load_report",
    "monte_carlo_p_value",
    "named_problems",
    "probability",
    "run",
]


def _load_presenter() -> _presenter.Presenter:
    from rngbattery._output import presenting

    return presenting


_presenter.load = _load_presenter


def _on_first_use(name: str) -> object:
    if name in _HOMES:
        return getattr(importlib.import_module(f"rngbattery.{_HOMES[name]}"), name)
    if name in ("laws", "plugin", "pvalues", "testing"):
        return importlib.import_module(f"rngbattery.{name}")
    raise AttributeError(f"module 'rngbattery' has no attribute {name!r}")


if not TYPE_CHECKING:  # A type checker would take it to allow any name.
    __getattr__ = _on_first_use


def __dir__() -> list[str]:
    return __all__
