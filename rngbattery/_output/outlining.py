"""Arranging a report for reading."""

import dataclasses
import math
from collections.abc import Sequence

from rngbattery._basics.printable import printable
from rngbattery._basics.units import counted, format_bytes
from rngbattery._model.report.data import Status
from rngbattery._model.report.outline import Family, Outline, Row
from rngbattery._model.report.report import Report
from rngbattery._model.report.result import Result
from rngbattery._output.tables import installed_tables

_ORDER: tuple[Status, ...] = ("fail", "error", "pass", "skipped")
_LOG10_STRIKING = -3  # A p-value below this needs a word if it passes.
_LOG10_UNDERFLOW = math.log10(5e-324)  # Stored for a test that gave a p-value of 0.0.


def outline_of(report: Report) -> Outline:
    grouped: dict[str, list[Result]] = {}
    for result in report.results:
        grouped.setdefault(result.test, []).append(result)
    families = [_family(name, results, report) for name, results in grouped.items()]
    families.sort(key=lambda family: (_ORDER.index(family.status), -family.rows[0].result.cause))
    tables = installed_tables(report.results) if report.tables is None else report.tables
    return Outline(
        source=_source_name(report),
        headline=report.verdict.upper() + ("" if report.complete else " (incomplete)"),
        summary=printable(report.summary),
        facts={label: printable(str(fact)) for label, fact in _facts(report).items() if fact},
        notes=[printable(note) for note in report.notes if note not in report.summary],
        command=printable(report.command or ""),
        families=families,
        tables={
            name: dataclasses.replace(table, title=table.title or name).spelled(printable)
            for name, table in tables.items()
        },
    )


def format_p(log10_p: float | None) -> str:
    """A p-value from its logarithm, which may lie far beyond the range of a float."""
    if log10_p is None:
        return ""
    if log10_p >= -3:
        return f"{10**log10_p:.3g}"
    if log10_p <= -1e299:
        return "0"
    if log10_p < -999_999:
        return "<1e-999999"
    if log10_p == _LOG10_UNDERFLOW:
        return "<1e-323"
    if log10_p < -99:
        return f"1e{round(log10_p)}"
    return f"{10**log10_p:.1e}"


def amount_of(report: Report, length: int | None = None) -> str:
    """So many bytes of the run, or all of it, in the terms that its source is counted in."""
    source, length = report.source, report.bytes_tested if length is None else length
    unit = source.get("unit", "draw" if source.get("kind") == "sample" else "")
    if not unit or "values" not in source:
        return format_bytes(length)
    whole = source["values"]
    return counted(
        whole * length // report.bytes_tested if length < report.bytes_tested else whole, unit
    )


def _source_name(report: Report) -> str:
    spec = str(report.source["spec"])
    return "standard input" if spec == "-" else printable(spec)


def _facts(report: Report) -> dict[str, object]:
    source = report.source
    seed, tested = source.get("seed"), amount_of(report)
    tested += f" in {report.seconds:,.1f} s" if report.seconds >= 0.05 else ""
    alpha = f"{report.alpha:g} for the whole run"
    if report.p_value is not None:
        alpha += f", whose p-value is {f'{report.p_value:.2g}' if report.p_value else 'about 0'}"
    elif limit := format_p(report.log10_threshold):
        alpha += f", so one p-value must be below {limit} to count"
    return {
        "Source": _source_name(report),
        "Read as": source.get("reading"),
        "Claimed law": source.get("law"),
        "Streams": source.get("streams") and f"{source['streams']}, {source.get('seeding')}",
        "Seed": None if seed is None else str(seed),
        "Tested": tested + (f", suite {report.suite}" if report.suite else ""),
        "Alpha": alpha,
    }


def _judged_log10_p(result: Result) -> float | None:
    """What the verdict read, where a standard fixes the stored p-value."""
    judged = result.details.get("verdict_log10_p")
    if not (isinstance(judged, float) and -math.inf < judged <= 0):
        return result.log10_p
    # A fit that failed as too even has that tail in log10_p.
    too_even = result.message.startswith("too even") and result.log10_p is not None
    return result.log10_p if too_even else judged


def _shown_log10_p(result: Result) -> float | None:
    """A pass shows the standard's p-value, as its table does. So does a failure, if it can."""
    own, judged = result.log10_p, _judged_log10_p(result)
    if own is None or judged is None:
        return judged
    return judged if result.status == "fail" and abs(judged - own) > 1 else own


def _discrepancy(result: Result) -> str:
    """Words for a standard's p-value that would suggest another result than the verdict's."""
    own, judged = result.log10_p, _judged_log10_p(result)
    if own is None or judged is None or abs(judged - own) <= 1:
        return ""
    if result.status == "fail":
        return f"(the standard's own p-value is {format_p(own)})"
    if own < _LOG10_STRIKING:
        return f"(the standard's own p-value; the verdict uses a safer one, {format_p(judged)})"
    return ""


def _rank(result: Result) -> tuple[int, int, float]:
    log10_p = _shown_log10_p(result)
    if log10_p is None:  # A failure without a p-value is a proof.
        log10_p = -math.inf if result.status == "fail" else 1.0
    return _ORDER.index(result.status), -result.cause, log10_p


def _row(result: Result) -> Row:
    return Row(
        printable(result.name),
        result.status,
        "" if result.statistic is None else f"{result.statistic:.6g}",
        format_p(_shown_log10_p(result)),
        printable(" ".join(filter(None, [result.message, _discrepancy(result)]))),
        result,
    )


def _family(name: str, results: Sequence[Result], report: Report) -> Family:
    rows = [_row(result) for result in sorted(results, key=_rank)]
    lead, length = rows[0], rows[0].result.bytes_read
    return Family(
        printable(name),
        lead.status,
        lead.p_value,
        _one_line(rows, name in report.shown),
        printable(str(lead.result.endangers)),
        rows,
        amount_of(report, length) if length and length < report.bytes_tested else "",
        amount_of(report, lead.result.failed_at) if lead.result.failed_at else "",
        lead.status in ("fail", "error") or name in report.shown,
    )


def _one_line(rows: Sequence[Row], is_shown: bool) -> str:
    lead = rows[0]
    alike = sum(row.status == lead.status for row in rows)
    skipped = sum(row.status == "skipped" for row in rows)
    if lead.status == "pass":
        if (
            is_shown
            and (lead.result.log10_p or 0) < _LOG10_STRIKING
            and not _discrepancy(lead.result)
        ):
            return lead.message
        # What a test saw at a harmless p-value is chance, and would read like a finding.
        said = (f"smallest of {alike}" if alike > 1 else "") if lead.p_value else lead.message
        said = f"{said} {_discrepancy(lead.result)}".strip()
        return "; ".join(filter(None, [said, f"{skipped} skipped" if skipped else ""]))
    if lead.status == "skipped":
        return lead.message
    label = lead.name.removeprefix(printable(lead.result.test))
    said = f"{label} {lead.message}".strip()
    if lead.status == "fail" and len(rows) > 1:
        return f"{said} ({alike} of {len(rows) - skipped} failed)".lstrip()
    return said
