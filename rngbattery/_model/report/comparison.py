"""Several sources under the same tests."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rngbattery._basics.printable import printable
from rngbattery._basics.units import MIB, format_bytes
from rngbattery._model.report import presenter
from rngbattery._model.report.data import ComparisonData, Verdict
from rngbattery._model.report.report import SCHEMA_VERSION, Report, warn_of_truth
from rngbattery._model.report.table import Table

if TYPE_CHECKING:
    from rngbattery._model.catalogue import Catalogue

_CELLS = {"fail": "FAIL", "error": "ERROR"}
_CAPTION = (
    "A test's result holds for the length tested, and a run usually stops at its first statistical "
    "failure. Speed is that of a generator on its own, or of reading a file during its run."
)


@dataclass(frozen=True, repr=False)
class Comparison:
    reports: list[Report]  # One for each source, in the order given.
    command: str | None = None
    complete: bool = True  # False if it was interrupted. Sources not reached have no report.

    @property
    def verdict(self) -> Verdict:
        """That of the worst source."""
        verdicts = {report.verdict for report in self.reports}
        if "fail" in verdicts:
            return "fail"
        return "pass" if self.complete and verdicts == {"pass"} else "inconclusive"

    @property
    def passed(self) -> bool:
        return self.verdict == "pass"

    @property
    def summary(self) -> str:
        sentences = (
            [] if self.complete else ["The comparison was interrupted, so it is incomplete."]
        )
        words = {"pass": "Passed", "fail": "Failed", "inconclusive": "Inconclusive"}
        for verdict, word in words.items():
            if names := [_named(r) for r in self.reports if r.verdict == verdict]:
                sentences.append(f"{word}: {', '.join(names)}.")
        return " ".join(sentences)

    @property
    def shown_command(self) -> str:
        """`command` on one line, with any control characters spelled out."""
        return printable(self.command or "")

    def table(self) -> Table:
        """A column for each source: its verdict, length and speed, then each test's result."""
        outlines = [report.outline() for report in self.reports]
        statuses = [{f.name: f.status for f in outline.families} for outline in outlines]
        tests = list(dict.fromkeys(name for column in statuses for name in column))
        tests.sort(key=lambda name: -sum(column.get(name) == "fail" for column in statuses))
        rows = [
            ["verdict", *(outline.headline for outline in outlines)],
            ["tested", *(format_bytes(report.bytes_tested) for report in self.reports)],
            ["speed", *map(_speed, self.reports)],
        ]
        for name in tests:
            cells = [column.get(name, "-") for column in statuses]
            rows.append([name, *(_CELLS.get(cell, cell) for cell in cells)])
        return Table(["test", *(outline.source for outline in outlines)], rows, _CAPTION)

    def to_dict(self) -> ComparisonData:
        return {
            "schema_version": SCHEMA_VERSION,
            "verdict": self.verdict,
            "complete": self.complete,
            "command": self.command,
            "reports": [report.to_dict() for report in self.reports],
        }

    def save(self, path: str | os.PathLike[str], *, registry: Catalogue | None = None) -> None:
        """Write the comparison atomically, in the format that the path's suffix names."""
        presenter.load().save(self, path, registry)

    def __bool__(self) -> bool:
        return warn_of_truth(self)

    def __str__(self) -> str:
        return presenter.load().text(self)

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.reports)} sources. {self.summary}>"


def _named(report: Report) -> str:
    only_structure = report.failures and all(result.structural for result in report.failures)
    return report.outline().source + (" (structure tests only)" if only_structure else "")


def _speed(report: Report) -> str:
    in_run = report.bytes_tested / report.source_seconds if report.source_seconds else 0
    rate = report.source.get("bytes_per_second") or in_run
    return f"{float(f'{rate / MIB:.2g}'):,g} MiB/s" if rate else "-"
