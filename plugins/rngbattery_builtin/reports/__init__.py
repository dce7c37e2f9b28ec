"""The built-in report formats."""

from rngbattery.plugin import ReportFormat
from rngbattery_builtin.reports.entropy_formats import render_html_entropy, render_markdown_entropy
from rngbattery_builtin.reports.html_format import render_html, render_html_comparison
from rngbattery_builtin.reports.json_format import render_json
from rngbattery_builtin.reports.junit_format import render_junit, render_junit_comparison
from rngbattery_builtin.reports.markdown_format import render_markdown, render_markdown_comparison

REPORT_FORMATS = [
    ReportFormat("json", ".json", render_json, "the stored form", render_json, render_json),
    ReportFormat(
        "html",
        ".html",
        render_html,
        "one page, with pictures",
        render_html_comparison,
        render_html_entropy,
    ),
    ReportFormat(
        "markdown",
        ".md",
        render_markdown,
        "for job summaries",
        render_markdown_comparison,
        render_markdown_entropy,
    ),
    ReportFormat("junit", ".xml", render_junit, "JUnit XML, for CI", render_junit_comparison),
]
