"""Report formats: ways to write a report to a file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rngbattery._model.report.comparison import Comparison
    from rngbattery._model.report.entropy import EntropyReport
    from rngbattery._model.report.report import Report


@dataclass(frozen=True)
class ReportFormat:
    """`render(report)` gives the text of a file whose name ends in `suffix`, such as ".md"."""

    name: str
    suffix: str
    render: Callable[[Report], str]
    description: str = ""
    render_comparison: Callable[[Comparison], str] | None = None  # For `compare`.
    render_entropy: Callable[[EntropyReport], str] | None = None  # For `entropy`.
