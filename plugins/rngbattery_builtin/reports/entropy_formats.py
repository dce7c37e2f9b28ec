"""An assessment of entropy as HTML and as Markdown."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING

import numpy as np

from rngbattery.plugin import Plot, Series
from rngbattery_builtin.reports.figures import draw
from rngbattery_builtin.reports.html_format import template
from rngbattery_builtin.reports.markdown_format import escaped, markdown_table

if TYPE_CHECKING:
    from rngbattery import EntropyReport


def render_html_entropy(report: EntropyReport) -> str:
    figures = [draw(asdict(plot), str) for plot in (_histogram(report), _drift(report))]
    return template("entropy.html").render(report=report, figures=list(filter(None, figures)))


def render_markdown_entropy(report: EntropyReport) -> str:
    facts = [*(("Warning", warning) for warning in report.warnings), *report.facts()]
    blocks = [
        "# Entropy",
        f"**Summary:** {_one_line(report.summary)}",
        "\n".join(f"- **{label}:** {_one_line(fact)}" for label, fact in facts),
    ]
    for table in report.tables():
        drawn = markdown_table(table.headers, table.rows)
        blocks += [f"## {table.title}", drawn, escaped(table.caption)]
    return "\n\n".join([*blocks, "## Limits", report.limits]) + "\n"


def _one_line(text: str) -> str:
    return escaped(" ".join(text.split()))


def _histogram(report: EntropyReport) -> Plot:
    counts = report.histogram["counts"]
    values = float(report.histogram["first"]) + np.arange(len(counts))
    ends = np.append(values[:1] - 0.5, values[-1:] + 0.5)
    even = Series("if uniform", ends, [report.samples / (len(counts) or 1)] * 2, "reference")
    seen = Series("this source", values, counts, "bars")
    return Plot("How often each value occurs", "value", "samples", [seen, even])


def _drift(report: EntropyReport) -> Plot:
    """Each stretch is drawn as a level step, and the whole capture's assessment across them."""
    series = []
    for drift in report.drift:
        edges = np.linspace(0, report.samples, len(drift["estimates"]) + 1).repeat(2)[1:-1]
        label = drift["estimator"] + (" on the bit string" if drift["track"] == "bitstring" else "")
        series.append(Series(label, edges, np.repeat(drift["estimates"], 2)))
    if series:
        whole = [report.min_entropy] * 2
        series.append(Series("the assessment", [0, report.samples], whole, "reference"))
        series.append(Series("", [0], [0], "reference"))  # From 0, chance does not look like drift.
    return Plot("The estimate along the capture", "sample", "bits a sample", series)
