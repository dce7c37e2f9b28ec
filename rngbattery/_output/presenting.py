"""The `Presenter` behind `str(report)`, `report.outline` and `report.save`."""

from rngbattery._model.report.comparison import Comparison
from rngbattery._model.report.entropy import EntropyReport
from rngbattery._model.report.report import Report
from rngbattery._output.entropy_text import render_entropy_text
from rngbattery._output.files import save_report as save
from rngbattery._output.outlining import outline_of as outline
from rngbattery._output.text import render_comparison_text, render_text

__all__ = ["outline", "save", "text"]


def text(report: Report | Comparison | EntropyReport) -> str:
    if isinstance(report, EntropyReport):
        return render_entropy_text(report)
    return render_text(report) if isinstance(report, Report) else render_comparison_text(report)
