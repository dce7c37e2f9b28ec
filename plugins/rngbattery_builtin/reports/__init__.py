"""The built-in report formats."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rngbattery.plugin import ReportFormat
from rngbattery_builtin.reports.html_format import render_html, render_html_comparison
from rngbattery_builtin.reports.json_format import render_json
from rngbattery_builtin.reports.junit_format import render_junit, render_junit_comparison
from rngbattery_builtin.reports.markdown_format import render_markdown, render_markdown_comparison


@dataclass(frozen=True)
class _Format(ReportFormat):
    render_comparison: Callable[[Any], str] | None = None


REPORT_FORMATS = [
    _Format("json", ".json", render_json, "the stored form", render_json),
    _Format("html", ".html", render_html, "one page, with pictures", render_html_comparison),
    _Format("markdown", ".md", render_markdown, "for job summaries", render_markdown_comparison),
    _Format("junit", ".xml", render_junit, "JUnit XML, for CI", render_junit_comparison),
]
