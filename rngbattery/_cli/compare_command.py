"""`rngbattery compare`."""

import sys
from typing import Any

import click

from rngbattery._cli import run_command
from rngbattery._cli.completion import complete_source
from rngbattery._cli.console import announce_compiling, say
from rngbattery._cli.report_command import show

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
    from rngbattery._compare import run_each
    from rngbattery._engine.options import RunOptions
    from rngbattery._registry import Registry
    from rngbattery._report import files
    from rngbattery._report.model import Report
    from rngbattery._report.text import render_comparison_text, wants_color

    def announce(report: Report) -> None:
        say(f"{report.source['spec']}: {report.verdict} after {report.seconds:.1f} s")

    announce_compiling()
    options = RunOptions(plugin=plugins, **flags)
    registry = Registry(plugins)
    use_defaults = not reports and not no_report
    for path in reports:
        files.check_report_path(path, registry, comparison=True)
    if use_defaults:
        files.check_default_directory()

    comparison = run_each(sources, options, registry, announce=announce)
    show(render_comparison_text(comparison, wants_color()))
    for path in reports:
        comparison.save(path, registry=registry)
    for written in files.save_with_default_names(comparison, registry) if use_defaults else reports:
        say(f"Wrote {written}")
    sys.exit(run_command.EXIT_STATUS[comparison.verdict] if comparison.complete else 130)
