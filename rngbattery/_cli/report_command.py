"""`rngbattery report`."""

import sys

import click

from rngbattery._cli.console import plugin_option, show
from rngbattery._cli.outputs import ReportFiles


def _print_schema(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        from rngbattery._output.schema import schema_text

        ctx.exit(0 if show(schema_text().rstrip()) else 2)


@click.command("report", short_help="Show a stored JSON report, or write it in another format.")
@click.argument("stored", metavar="FILE.json", type=click.Path(readable=False))
@click.option(
    "--report",
    "reports",
    multiple=True,
    type=click.Path(readable=False),
    help="Write .json, .html, .md or .xml (JUnit). Repeatable.",
)
@plugin_option
@click.option("--verbose", "-v", is_flag=True, help="Show every statistic.")
@click.option(
    "--schema",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_schema,
    help="Print the JSON Schema of a report, and exit.",
)
def command(stored: str, reports: tuple[str, ...], plugins: tuple[str, ...], verbose: bool) -> None:
    """Show the run, comparison or entropy stored in FILE.json, without testing anything again.

    The exit status is 0 whatever the stored verdict.
    """
    from rngbattery._model.report.comparison import Comparison
    from rngbattery._model.report.report import Report
    from rngbattery._output import text
    from rngbattery._output.stored import load_stored
    from rngbattery._plugins.registry import Registry

    loaded = load_stored(stored)
    files = ReportFiles(reports, True, Registry(plugins), [stored, *plugins], type(loaded))
    if isinstance(loaded, Report):
        printed = text.render_text(loaded, verbose, text.wants_color())
    elif isinstance(loaded, Comparison):
        printed = text.render_comparison_text(loaded, text.wants_color())
    else:
        printed = str(loaded)
    if not files.publish(loaded, printed):
        sys.exit(2)
