"""The report as a terminal shows it."""

from tabulate import tabulate

from rngbattery._report.model import Report


def render_text(report: Report, verbose: bool = False, color: bool = False) -> str:
    rows = [
        (r.status, r.name, r.log10_p, r.message)
        for r in report.results
        if verbose or r.status != "pass"
    ]
    return f"{tabulate(rows)}\n{report.verdict.upper()}: {report.summary}"
