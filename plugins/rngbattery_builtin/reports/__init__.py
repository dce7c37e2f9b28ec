"""The built-in report formats."""

from rngbattery.plugin import ReportFormat

REPORT_FORMATS: list[ReportFormat] = []
