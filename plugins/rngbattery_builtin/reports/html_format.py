"""HTML: one file, with no script and nothing to fetch."""

import contextlib
import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rngbattery import Comparison, Report, Result
from rngbattery.plugin import Outline
from rngbattery_builtin.reports.figures import Figure, draw
from rngbattery_builtin.reports.p_value_history import draw_history

if TYPE_CHECKING:
    import jinja2

_TEMPLATES = Path(__file__).parent / "templates"
_LARGEST_PAGE = 950_000
_FIGURES_A_TEST = 3
_MOST_PORTRAITS = 9


@dataclass(frozen=True)
class _Limits:
    tests: int
    rows: int  # Of each test.
    characters: int  # Of each text.
    figure_bytes: int


# The first that keeps the page small is used. The page says what it leaves to the JSON report.
_LIMITS = (
    _Limits(400, 400, 3000, 650_000),
    _Limits(200, 16, 500, 400_000),
    _Limits(100, 4, 250, 200_000),
    _Limits(25, 2, 120, 100_000),
)


def render_html(report: Report) -> str:
    outline = report.outline()
    for limits in _LIMITS:
        page = _page(report, outline, limits)
        if len(page.encode()) <= _LARGEST_PAGE:
            break
    return page


def render_html_comparison(comparison: Comparison) -> str:
    outlines = [report.outline() for report in comparison.reports]
    return template("comparison.html").render(
        comparison=comparison, table=comparison.table(), outlines=outlines
    )


def _page(report: Report, outline: Outline, limits: _Limits) -> str:
    def clip(text: str) -> str:
        return text if len(text) <= limits.characters else text[: limits.characters] + "…"

    def text(given: object) -> str:
        return clip(outline.text(str(given)))

    families = outline.families[: limits.tests]
    # Pictures of the data come before the tests, unless they belong to a failure.
    sound = [family for family in outline.families if family.status in ("pass", "skipped")]
    results = {family.name: [row.result for row in family.rows] for family in families + sound}
    figures, left_out = _figures(results, text, limits.figure_bytes)
    return template("report.html").render(
        report=report,
        outline=outline,
        families=families,
        figures=figures,
        portraits=[figure for family in sound for figure in figures[family.name]][:_MOST_PORTRAITS],
        figures_left_out=left_out,
        history=draw_history(report, text),
        limits=limits,
        text=text,
    )


def _figures(
    results: dict[str, list[Result]], text: Callable[[str], str], room: int
) -> tuple[dict[str, list[Figure]], bool]:
    """Each test's figures, and whether some had no room. Each gets one before any gets two."""
    plots = {name: _unlike_plots(own) for name, own in results.items()}
    figures: dict[str, list[Figure]] = {name: [] for name in plots}
    for turn in range(_FIGURES_A_TEST):
        for name, own in plots.items():
            if turn < len(own) and (figure := draw(own[turn], text)):
                words = figure.title + "".join(label for _, label in figure.legend)
                room -= len(figure.svg) + 5 * len(words)
                if room < 0:
                    return figures, True
                figures[name].append(figure)
    return figures, False


def _unlike_plots(results: Iterable[Result]) -> list[dict[str, Any]]:
    """The first plot on each pair of axes. The rest show the same flaw again, more weakly."""
    plots: dict[str, dict[str, Any]] = {}
    for result in results:
        if isinstance(plot := result.plot, dict):
            plots.setdefault(repr([plot.get(key) for key in ("x_label", "y_label")]), dict(plot))
    return list(plots.values())


@functools.cache
def template(name: str) -> "jinja2.Template":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        optimized=False,  # A page is rendered once, so compiling is most of its cost.
    )
    environment.globals["style"] = (_TEMPLATES / "style.css").read_text(encoding="utf-8")
    # The cache lies in the user's own temporary folder. No trouble with it may cost a report.
    with contextlib.suppress(Exception):
        cached = environment.overlay(bytecode_cache=jinja2.FileSystemBytecodeCache())
        cached.get_template("page.html")
        return cached.get_template(name)
    return environment.get_template(name)
