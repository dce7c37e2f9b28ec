"""The built-in report formats."""

from rngbattery.plugin import ReportFormat
from rngbattery_builtin.reports.json_format import render_json

REPORT_FORMATS = [ReportFormat("json", ".json", render_json, "the stored form")]
