"""An assessment of entropy as a terminal shows it."""

from rngbattery._basics.printable import printable
from rngbattery._model.report.entropy import EntropyReport
from rngbattery._output.text import text_table, wrap


def render_entropy_text(report: EntropyReport) -> str:
    parts = [wrap(printable(report.summary))]
    parts += [wrap(f"Warning: {printable(warning)}") for warning in report.warnings]
    for table in report.tables():
        parts.append(f"{text_table(table.rows, table.headers)}\n{wrap(table.caption)}")
    return "\n\n".join([*parts, text_table(report.facts()), wrap(f"Limits: {report.limits}")])
