"""`rngbattery entropy`."""

import json
import sys
from typing import Any, Literal

import click

from rngbattery._basics.quick_start import start_quickly
from rngbattery._cli.compiling import announced_compiling
from rngbattery._cli.completion import complete_source
from rngbattery._cli.console import TROUBLE, plugin_option, say
from rngbattery._cli.outputs import ReportFiles
from rngbattery._cli.source_flags import one_source, source_flags


@click.command("entropy", short_help="Assess the min-entropy of a noise source (SP 800-90B).")
@click.argument(
    "sources", metavar="SOURCE", nargs=-1, required=True, shell_complete=complete_source
)
@source_flags
@click.option("--shift", type=int, default=0, help="Skip this many low bits before taking --bits.")
@click.option(
    "--packed",
    type=click.Choice(["msb", "lsb"]),
    help="Each number holds several samples of --bits (default 1), highest or lowest bit first.",
)
@click.option(
    "--length",
    metavar="SAMPLES",
    help="How many to assess. Default: up to 10Mi of a file or pipe, 1e6 of a device or generator.",
)
@click.option("--time", metavar="TIME", help="Stop reading after this long, such as 10m.")
@click.option("--streams", type=int, metavar="N", help="Take N parallel streams in turn.")
@click.option(
    "--seeding",
    type=click.Choice(["sequential", "spawn", "jump"]),
    help="How the streams are started.",
)
@click.option("--workers", type=int, help="Threads. By default one a core, up to 2.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option(
    "--report",
    "reports",
    multiple=True,
    type=click.Path(readable=False),
    help="Write .json, .html or .md. Repeatable. By default nothing is written.",
)
@click.option("--no-report", is_flag=True, hidden=True, expose_value=False)  # As `run` takes it.
@plugin_option
def command(
    sources: tuple[str, ...],
    shift: int,
    packed: Literal["msb", "lsb"] | None,
    as_json: bool,
    reports: tuple[str, ...],
    plugins: tuple[str, ...],
    **flags: Any,
) -> None:
    """Say how many bits of min-entropy each sample of SOURCE holds.

    SOURCE is anything that `run` takes. A binary file has one sample a byte, unless --format or
    --packed says otherwise. A sample has 1 to 8 bits: of wider numbers, --bits N takes the low N.

    Exit status: 0 assessed, 2 bad usage or input, 130 interrupted.
    """
    source = one_source(sources, flags["streams"], "To assess each, give one at a time.")
    start_quickly()
    from rngbattery._checks.entropy.assess import assess
    from rngbattery._checks.entropy.options import EntropyOptions
    from rngbattery._cli.progress import TerminalProgress
    from rngbattery._engine.options import RunOptions
    from rngbattery._model.report.entropy import EntropyReport
    from rngbattery._plugins.registry import Registry

    click.get_current_context().with_resource(announced_compiling())
    options = EntropyOptions(RunOptions(plugin=plugins, **flags), shift, packed)
    registry = Registry(plugins)
    files = ReportFiles(reports, True, registry, [*sources, *plugins], EntropyReport)
    with TerminalProgress() as progress:
        report = assess(source, options, registry, progress.stage)
    if as_json:
        for warning in report.warnings:
            say(f"Warning: {warning}")
    if not files.publish(
        report, json.dumps(report.to_dict(), indent=2) if as_json else str(report)
    ):
        sys.exit(TROUBLE)
