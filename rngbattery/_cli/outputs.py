"""A command's report files: checked before the work, and written before anything is printed."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, NoReturn

from rngbattery._basics.errors import BatteryError
from rngbattery._basics.interrupts import INTERRUPTED
from rngbattery._cli.console import TROUBLE, say, show

if TYPE_CHECKING:
    from rngbattery._model.report.comparison import Comparison
    from rngbattery._model.report.report import Report
    from rngbattery._output.files import Document
    from rngbattery._plugins.registry import Registry

_EXIT_STATUS = {"pass": 0, "fail": 1, "inconclusive": 3}


class ReportFiles:
    def __init__(
        self,
        paths: tuple[str, ...],
        no_report: bool,
        registry: Registry,
        inputs: Iterable[object],
        kind: type[Document],
    ) -> None:
        """No report may replace one of `inputs`."""
        from rngbattery._output import files

        self._paths, self._registry = paths, registry
        self._use_defaults = not paths and not no_report
        for path in paths:
            files.check_report_path(path, registry, kind=kind)
        files.refuse_overwriting(paths, inputs)
        if self._use_defaults:
            files.check_default_directory()

    def publish(self, outcome: Document, text: str) -> bool:
        """Write the files, then print `text`, and say whether that was printed.

        A file that cannot be written costs neither the others nor the text, but ends the command.
        """
        from rngbattery._output import files

        written: list[object] = []
        errors = []
        for path in [None] if self._use_defaults else self._paths:
            try:
                if path is None:
                    written += files.save_with_default_names(outcome, self._registry)
                else:
                    outcome.save(path, registry=self._registry)
                    written.append(path)
            except BatteryError as error:
                errors.append(error)
        shown = show(text)
        for line in [*(f"Wrote {path}" for path in written), *(f"Error: {e}" for e in errors)]:
            say(line)
        if errors:
            sys.exit(TROUBLE)
        return shown

    def publish_and_exit(self, outcome: Report | Comparison, text: str) -> NoReturn:
        self.publish(outcome, text)
        sys.exit(_EXIT_STATUS[outcome.verdict] if outcome.complete else INTERRUPTED)
