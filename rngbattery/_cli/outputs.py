"""The report files of `run` and `compare`: checked before the work, and written after it."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, NoReturn

from rngbattery._cli.console import say

if TYPE_CHECKING:
    from rngbattery._model.report.comparison import Comparison
    from rngbattery._model.report.report import Report
    from rngbattery._plugins.registry import Registry

_EXIT_STATUS = {"pass": 0, "fail": 1, "inconclusive": 3}
_INTERRUPTED = 130


class ReportFiles:
    def __init__(
        self, paths: tuple[str, ...], no_report: bool, registry: Registry, comparison: bool = False
    ) -> None:
        from rngbattery._output import files

        self._paths, self._registry = paths, registry
        self._use_defaults = not paths and not no_report
        for path in paths:
            files.check_report_path(path, registry, comparison=comparison)
        if self._use_defaults:
            files.check_default_directory()

    def save_and_exit(self, outcome: Report | Comparison) -> NoReturn:
        from rngbattery._output import files

        for path in self._paths:
            outcome.save(path, registry=self._registry)
            say(f"Wrote {path}")
        if self._use_defaults:
            for written in files.save_with_default_names(outcome, self._registry):
                say(f"Wrote {written}")
        sys.exit(_EXIT_STATUS[outcome.verdict] if outcome.complete else _INTERRUPTED)
