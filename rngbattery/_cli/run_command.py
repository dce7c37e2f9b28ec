"""`rngbattery run`."""

import os
from pathlib import Path
from typing import Any

import click

from rngbattery._basics.quick_start import reuse_memory, start_quickly
from rngbattery._basics.units import MIB
from rngbattery._cli.compiling import announced_compiling
from rngbattery._cli.completion import complete_source, complete_suite, complete_test
from rngbattery._cli.console import plugin_option
from rngbattery._cli.outputs import ReportFiles
from rngbattery._cli.source_flags import one_source, source_flags


@click.command("run", short_help="Test a generator, a file or a pipe.")
@click.argument(
    "sources", metavar="SOURCE", nargs=-1, required=True, shell_complete=complete_source
)
@click.option(
    "--suite",
    default="standard",
    metavar="NAME|FILE.toml",
    shell_complete=complete_suite,
    help="quick (32 MiB), standard (1 GiB, the default), deep (64 GiB) or nist.",
)
@click.option(
    "--test",
    multiple=True,
    metavar="NAME|TAG",
    shell_complete=complete_test,
    help="Run only these. Repeatable.",
)
@click.option(
    "--skip",
    multiple=True,
    metavar="NAME|TAG",
    shell_complete=complete_test,
    help="Leave these out. Repeatable.",
)
@click.option("--length", metavar="SIZE", help="How much to test, such as 256MiB.")
@click.option("--time", metavar="TIME", help="How long to test, such as 10m.")
@click.option(
    "--alpha",
    type=float,
    default=1e-6,
    show_default=True,
    help="The most often that a perfect source may fail the whole run.",
)
@click.option("--keep-going", is_flag=True, help="Do not stop at the first length that fails.")
@click.option("--workers", type=int, help="Threads. By default one a core, up to 8.")
@click.option(
    "--report",
    "reports",
    multiple=True,
    type=click.Path(readable=False),
    help="Write .json, .html, .md or .xml (JUnit). Repeatable. Default: JSON and HTML in reports/.",
)
@click.option("--no-report", is_flag=True, help="Write no default report.")
@source_flags
@click.option(
    "--counts", metavar="COLUMN", help="The table is a tally, and this column has the counts."
)
@click.option("--dist", metavar="SPEC", help="The values follow this law, such as gamma:a=2.")
@click.option(
    "--precision",
    metavar="TYPE|STEP",
    help="With --dist: the draws were rounded to bfloat16, float16, float32 or a step like 0.01.",
)
@click.option("--points", is_flag=True, help="Each row is a quasi-random point of the unit cube.")
@click.option("--streams", type=int, metavar="N", help="Test N parallel streams of a generator.")
@click.option(
    "--seeding",
    type=click.Choice(["sequential", "spawn", "jump"]),
    help="How the streams are started. Default: sequential, and spawn for a NumPy object.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Spread the run over a Dask cluster.")
@click.option(
    "--checkpoint", type=click.Path(readable=False), help="Save progress here, and resume from it."
)
@plugin_option
@click.option("--verbose", "-v", is_flag=True, help="Show every statistic.")
def command(
    sources: tuple[str, ...],
    reports: tuple[str, ...],
    no_report: bool,
    plugins: tuple[str, ...],
    verbose: bool,
    **flags: Any,
) -> None:
    """Test SOURCE: a generator spec, a file, - for standard input, or py:module:attribute.

    With --streams N, N sources are tested as parallel streams.

    Exit status: 0 pass, 1 fail, 2 bad usage or input, 3 inconclusive, 130 interrupted.
    """
    source = one_source(sources, flags["streams"], "To test each, use `rngbattery compare`.")
    reuse_memory(for_a_long_stream=not any(map(_is_small_file, sources)))
    start_quickly()
    from rngbattery._cli.progress import TerminalProgress
    from rngbattery._engine.options import RunOptions
    from rngbattery._engine.session import execute
    from rngbattery._model.report.report import Report
    from rngbattery._output.text import render_text, wants_color
    from rngbattery._plugins.registry import Registry

    click.get_current_context().with_resource(announced_compiling())
    options = RunOptions(plugin=plugins, **flags)
    registry = Registry(plugins)
    files = ReportFiles(
        reports, no_report, registry, [*sources, options.checkpoint, *plugins], Report
    )
    with TerminalProgress() as progress:
        report = execute(source, options, registry, progress)
    files.publish_and_exit(report, render_text(report, verbose, wants_color()))


def _is_small_file(source: str) -> bool:
    """Unlike pathlib, os.path takes a spec that is too long for a name."""
    return os.path.isfile(source) and Path(source).stat().st_size < 4 * MIB  # noqa: PTH113
