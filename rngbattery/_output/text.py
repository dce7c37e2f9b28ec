"""The report as a terminal shows it."""

import collections
import math
import os
import re
import sys
import textwrap
from collections.abc import Sequence

from tabulate import tabulate

from rngbattery._model.report.comparison import Comparison
from rngbattery._model.report.outline import Family, Outline
from rngbattery._model.report.report import Report
from rngbattery._model.report.table import Table

_WIDTH = 100
_SCREEN = 28  # Lines. Two more name the reports that were written.
_MOST_TESTS, _MOST_ALIKE, _FEW_ROWS = 8, 3, 10
_FOLDED = {"fail": "failed", "error": "crashed", "pass": "passed", "skipped": "skipped"}
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_ANSI = {"fail": "1;31", "pass": "32", "error": "1;33", "inconclusive": "1;33", "skipped": "2"}
_WORDS = {"fail": "FAIL", "error": "ERROR"}


def wants_color() -> bool:
    terminal = sys.stdout is not None and sys.stdout.isatty()
    return terminal and not os.environ.get("NO_COLOR") and os.getenv("TERM") != "dumb"


def render_text(report: Report, verbose: bool = False, color: bool = False) -> str:
    """The tests come first, so that the facts and the verdict stay on the screen."""
    outline = report.outline()
    facts = [*outline.facts.items(), *(("Note", note) for note in outline.notes)]
    facts += [("Repeat", outline.command)] if outline.command else []
    closing = wrap(f"{outline.headline}: {outline.summary}").removeprefix(outline.headline)
    ending = [text_table(facts), _paint(outline.headline, report.verdict, color) + closing]

    def page(results: str, sideways: bool = False) -> str:
        tables = [_table(table, sideways) for table in outline.tables.values()]
        return "\n\n".join(filter(None, [results, *tables, *ending]))

    if verbose or not outline.families:
        return page(_every_statistic(outline, color) if outline.families else "")
    # A long table is beyond any screen, and costs the rest no lines.
    room = _SCREEN + sum(len(t.rows) for t in outline.tables.values() if len(t.rows) > _FEW_ROWS)
    lengths = [(most, False) for most in range(_MOST_TESTS, 1, -1)]
    lengths += [(most, True) for most in (2, 1, 0)]
    pages = (page(_notable_tests(report, outline, most, color), side) for most, side in lengths)
    return min(pages, key=lambda text: max(_height(text), room))


def _height(text: str) -> int:
    return sum(max(-(-len(line) // _WIDTH), 1) for line in _COLOUR.sub("", text).split("\n"))


def _table(table: Table, sideways: bool) -> str:
    drawn = text_table(table.rows, table.headers) if table.rows else ""
    if sideways and 0 < len(table.rows) <= _FEW_ROWS:
        columns = [list(column) for column in zip(table.headers, *table.rows, strict=True)]
        drawn = min(
            drawn, text_table([row for row in columns if _height(" ".join(row)) == 1]), key=_height
        )
    return "\n\n".join(filter(None, [f"{table.title}\n{drawn}".rstrip(), wrap(table.caption)]))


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


def _word(status: str, color: bool) -> str:
    return _paint(_WORDS.get(status, status), status, color)


def _every_statistic(outline: Outline, color: bool) -> str:
    rows = [
        [_word(row.status, color), row.name, row.statistic, row.p_value, row.message]
        for family in outline.families
        for row in family.rows
    ]
    return text_table(rows, ["result", "test", "statistic", "p-value", "what was seen"])


def _notable_tests(report: Report, outline: Outline, most: int, color: bool) -> str:
    """Up to `most` of them, the strongest first, and a line that counts all others."""
    notable = sorted((family for family in outline.families if family.notable), key=_strength)
    all_are_named = all(family.rows[0].result.test in report.shown for family in outline.families)
    listed = notable if all_are_named else notable[:most]
    reasons = collections.Counter(f.message for f in listed if f.status == "skipped")
    common = {reason: count for reason, count in reasons.items() if count > _MOST_ALIKE}
    apart = [f for f in listed if f.status != "skipped" or f.message not in common]
    rows = [[_word(f.status, color), f.name, f.p_value, f.message] for f in apart]
    rows += [
        [_word("skipped", color), f"{count} tests", "", f"each: {reason}"]
        for reason, count in common.items()
    ]
    lines = [text_table(rows, ["result", "test", "p-value", "what was seen"])] if rows else []
    if others := collections.Counter(f.status for f in outline.families if f not in listed):
        counts = ", ".join(f"{count} {_FOLDED[status]}" for status, count in others.items())
        lines.append(f"{'Other tests' if rows else 'Tests'}: {counts}. --verbose lists them.")
    return "\n".join(lines)


def _strength(family: Family) -> tuple[int, float]:
    """A failure with no p-value is a proof."""
    log10_p = family.rows[0].result.log10_p
    unknown = -math.inf if family.status == "fail" else 1.0
    return list(_FOLDED).index(family.status), unknown if log10_p is None else log10_p
