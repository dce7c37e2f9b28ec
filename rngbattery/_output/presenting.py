"""The `Presenter` behind `str(report)` and `report.save`."""

from rngbattery._model.report.comparison import Comparison
from rngbattery._model.report.report import Report
from rngbattery._output.files import save_report as save
from rngbattery._output.text import render_comparison_text, render_text

__all__ = ["save", "text"]


def text(report: Report | Comparison) -> str:
    return render_text(report) if isinstance(report, Report) else render_comparison_text(report)
