"""The picture of how the evidence grew with the length of a run."""

import math
import re
from collections.abc import Callable
from typing import Any

from rngbattery import Report
from rngbattery.plugin import format_bytes
from rngbattery_builtin.reports.figures import Figure, draw

_MOST_LINES = 4
_WEAKEST, _STRONGEST = 0.1, 1e6  # The range of -log10 p that the picture shows.


def draw_history(report: Report, text: Callable[[str], str]) -> Figure | None:
    looks = [look for look in report.looks if look.log10_p and look.bytes > 0]
    if len(looks) < 2:
        return None
    failed_tests = {result.test for result in report.failures}
    smallest: dict[str, float] = {}
    for look in looks:
        for key, log10_p in look.log10_p.items():
            smallest[key] = min(log10_p, smallest.get(key, 0.0))
    # A test that runs twice is keyed "name:parameters" or "name'".
    failed = [key for key in smallest if re.split("[:']", key)[0] in failed_tests]
    failed.sort(key=smallest.__getitem__)

    def line(label: str, log10_ps: list[float | None], style: str = "line") -> dict[str, Any]:
        heights = [None if p is None else min(max(-p, _WEAKEST), _STRONGEST) for p in log10_ps]
        return {"label": label, "x": lengths, "y": heights, "style": style}

    unit = report.source.get("unit", "draw" if report.source.get("kind") == "sample" else "")
    lengths = [look.bytes for look in looks]
    passing = smallest.keys() - failed
    others = [
        min((look.log10_p[key] for key in passing & look.log10_p.keys()), default=None)
        for look in looks
    ]
    series = [line(key, [look.log10_p.get(key) for look in looks]) for key in failed[:_MOST_LINES]]
    series += [line("the most suspicious test that passed", others)] if passing else []
    series += [line("fails above this", [look.log10_threshold for look in looks], "reference")]
    plot = {
        "title": "Evidence against length: a real flaw keeps climbing, chance stays low",
        "x_label": f"{unit}s tested" if unit else "data tested",
        "y_label": "evidence, -log10 p",
        "series": series,
        "log_x": True,
        "log_y": True,
    }
    draws_a_byte = report.source.get("values", 0) / max(report.bytes_tested, 1)
    ticks = [
        (math.log10(length), f"{length * draws_a_byte:,.0f}" if unit else format_bytes(length))
        for length in lengths
        if length.bit_count() == 1
    ]
    return draw(plot, text, ticks)
