"""Reports of checks that call the user's function in many ways, and so are no single run."""

import datetime
import time
from collections.abc import Iterable
from typing import Any

from rngbattery._engine.options import RunOptions, as_tuple
from rngbattery._engine.session import versions_of
from rngbattery._model.arguments import FilePath
from rngbattery._model.report.data import SourceFacts, Verdict
from rngbattery._model.report.report import Report
from rngbattery._model.report.result import Result
from rngbattery._output.files import check_report_path
from rngbattery._plugins.registry import Registry


class Assembly:
    """Made before the work, so that bad arguments are refused first."""

    def __init__(
        self, alpha: float, paths: FilePath | Iterable[FilePath] | None, registry: Registry
    ) -> None:
        self._alpha, self._paths = float(RunOptions(alpha=alpha).alpha), as_tuple(paths)
        self._registry = registry
        for path in self._paths:
            check_report_path(path, registry)
        self._started = datetime.datetime.now().astimezone().isoformat(timespec="seconds")
        self._clock = time.monotonic()

    def report(
        self, verdict: Verdict, source: SourceFacts, results: list[Result], **fields: Any
    ) -> Report:
        """Also writes it to the paths."""
        report = Report(
            verdict,
            self._alpha,
            8 * source["values"],
            {"kind": "sample", "resolution": None, "unit": "draw", **source},
            results,
            versions=versions_of(self._registry),
            started=self._started,
            seconds=time.monotonic() - self._clock,
            **{"tables": {}, **fields},
        )
        for path in self._paths:
            report.save(path, registry=self._registry)
        return report
