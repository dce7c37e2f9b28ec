"""`rngbattery compare`."""

from typing import Any

import click

from rngbattery._cli import run_command
from rngbattery._cli.compiling import announced_compiling
from rngbattery._cli.completion import complete_source
from rngbattery._cli.console import say
from rngbattery._cli.outputs import ReportFiles

_FLAGS_OF_RUN = (
    "suite test skip seed length alpha keep_going workers reports no_report scheduler plugins"
)


@click.command(
    "compare",
    short_help="Put several generators through the same tests.",
    params=[flag for flag in run_command.command.params if flag.name in _FLAGS_OF_RUN.split()],
)
@click.argument("sources", nargs=-1, required=True, shell_complete=complete_source)
def command(
    sources: tuple[str, ...],
    reports: tuple[str, ...],
    no_report: bool,
    plugins: tuple[str, ...],
    **flags: Any,
) -> None:
    """Test each of SOURCES, and show the results and speeds side by side.

    The exit status is that of the worst source: 0 pass, 1 fail, 3 inconclusive.
    """
    from rngbattery._checks.compare import run_each
    from rngbattery._engine.options import RunOptions
    from rngbattery._model.report.comparison import Comparison
    from rngbattery._model.report.report import Report
    from rngbattery._output.text import render_comparison_text, wants_color
    from rngbattery._plugins.registry import Registry

    def announce(report: Report) -> None:
        say(f"{report.source['spec']}: {report.verdict} after {report.seconds:.1f} s")

    click.get_current_context().with_resource(announced_compiling())
    options = RunOptions(plugin=plugins, **flags)
    registry = Registry(plugins)
    files = ReportFiles(reports, no_report, registry, [*sources, *plugins], Comparison)
    comparison = run_each(sources, options, registry, announce=announce)
    files.publish_and_exit(comparison, render_comparison_text(comparison, wants_color()))
