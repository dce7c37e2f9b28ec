"""Statistical tests for random generators, samplers and Monte Carlo estimates.

The public interface is `__all__` here and in `plugin`, `pvalues` and `testing`.
"""

import importlib
from typing import TYPE_CHECKING, Any

from rngbattery._errors import BatteryError, BatteryWarning, InputError, PluginError, UsageError
from rngbattery._version import __version__

if TYPE_CHECKING:
    from rngbattery._calibration.calibrate import calibrate
    from rngbattery._check_sampler import check_sampler
    from rngbattery._compare import compare
    from rngbattery._engine.run import run
    from rngbattery._hookspecs import hookimpl
    from rngbattery._integration.api import expectation, integrate, probability
    from rngbattery._integration.estimate import Estimate
    from rngbattery._integration.p_value import monte_carlo_p_value
    from rngbattery._integration.problems import named_problems
    from rngbattery._integration.proposals import choose_proposal
    from rngbattery._kinds.suite import Suite
    from rngbattery._registry import Registry
    from rngbattery._report.comparison import Comparison
    from rngbattery._report.model import Report, Result
    from rngbattery._report.stored import load_report

# Imported on first use, so that the command's --help does not wait for NumPy and numba.
_HOMES = {
    "Comparison": "_report.comparison",
    "Estimate": "_integration.estimate",
    "Registry": "_registry",
    "Report": "_report.model",
    "Result": "_report.model",
    "Suite": "_kinds.suite",
    "calibrate": "_calibration.calibrate",
    "check_sampler": "_check_sampler",
    "choose_proposal": "_integration.proposals",
    "compare": "_compare",
    "expectation": "_integration.api",
    "hookimpl": "_hookspecs",
    "integrate": "_integration.api",
    "load_report": "_report.stored",
    "monte_carlo_p_value": "_integration.p_value",
    "named_problems": "_integration.problems",
    "probability": "_integration.api",
    "run": "_engine.run",
}

__all__ = [
    "BatteryError",
    "BatteryWarning",
    "Comparison",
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
    "check_sampler",
    "choose_proposal",
    "compare",
    "expectation",
    "hookimpl",
    "integrate",
    "load_report",
    "monte_carlo_p_value",
    "named_problems",
    "probability",
    "run",
]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"rngbattery.{_HOMES[name]}"), name)
    if name in ("plugin", "pvalues", "testing"):
        return importlib.import_module(f"rngbattery.{name}")
    raise AttributeError(f"module 'rngbattery' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
