"""The report as a terminal shows it."""

import collections
import os
import sys
import textwrap
from collections.abc import Sequence

from tabulate import tabulate

from rngbattery._model.report.comparison import Comparison
from rngbattery._model.report.outline import Outline
from rngbattery._model.report.report import Report

_WIDTH = 100
_MOST_ALIKE = 10  # More tests than this, skipped for one reason, share a line.
_ANSI = {"fail": "1;31", "pass": "32", "error": "1;33", "inconclusive": "1;33", "skipped": "2"}
_WORDS = {"fail": "FAIL", "error": "ERROR"}


def wants_color() -> bool:
    terminal = sys.stdout is not None and sys.stdout.isatty()
    return terminal and not os.environ.get("NO_COLOR") and os.getenv("TERM") != "dumb"


def render_text(report: Report, verbose: bool = False, color: bool = False) -> str:
    """The table comes first, so that the facts and the verdict stay on the screen."""
    outline = report.outline()
    parts = [_results(outline, verbose, color)] if outline.families else []
    for table in outline.tables.values():
        drawn = text_table(table.rows, table.headers) if table.rows else ""
        parts += filter(None, [f"{table.title}\n{drawn}".rstrip(), wrap(table.caption)])
    facts = [*outline.facts.items(), *(("Note", note) for note in outline.notes)]
    facts += [("Repeat", outline.command)] if outline.command else []
    closing = wrap(f"{outline.headline}: {outline.summary}").removeprefix(outline.headline)
    parts += [text_table(facts), _paint(outline.headline, report.verdict, color) + closing]
    return "\n\n".join(parts)


def render_comparison_text(comparison: Comparison, color: bool = False) -> str:
    table = comparison.table()
    rows = [
        [row[0], *(_paint(cell, cell.lower(), color) for cell in row[1:])] for row in table.rows
    ]
    facts = []
    for report in comparison.reports:
        outline = report.outline()
        remarks = [outline.facts.get("Read as"), *outline.notes]
        facts += [(outline.source, remark) for remark in remarks if remark]
    facts += [("Repeat", comparison.shown_command)] if comparison.command else []
    parts = [text_table(rows, table.headers), wrap(table.caption)] if comparison.reports else []
    return "\n\n".join(filter(None, [*parts, text_table(facts), wrap(comparison.summary)]))


def text_table(rows: Sequence[Sequence[str]], headers: Sequence[str] = ()) -> str:
    """Cells stay as they are given. The last column does not stretch the rule under the headers."""
    lines = tabulate(rows, headers, "simple" if headers else "plain", disable_numparse=True)
    table = [line.rstrip() for line in lines.split("\n")]
    if headers:
        table[1] = table[1][: max(_WIDTH, len(table[0]))]
    return "\n".join(table)


def _paint(text: str, status: str, color: bool) -> str:
    return f"\x1b[{_ANSI[status]}m{text}\x1b[0m" if color and status in _ANSI else text


def wrap(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_long_words=False, break_on_hyphens=False)


def _results(outline: Outline, verbose: bool, color: bool) -> str:
    def word(status: str) -> str:
        return _paint(_WORDS.get(status, status), status, color)

    if verbose:
        rows = [
            [word(row.status), row.name, row.statistic, row.p_value, row.message]
            for family in outline.families
            for row in family.rows
        ]
        return text_table(rows, ["result", "test", "statistic", "p-value", "what was seen"])
    reasons = collections.Counter(f.message for f in outline.families if f.status == "skipped")
    common = {reason: count for reason, count in reasons.items() if count > _MOST_ALIKE}
    rows = [
        [word(f.status), f.name, f.p_value, f.message]
        for f in outline.families
        if f.status != "skipped" or f.message not in common
    ]
    rows += [
        [word("skipped"), f"{count} tests", "", f"each: {why}"] for why, count in common.items()
    ]
    return text_table(rows, ["result", "test", "p-value", "what was seen"])
