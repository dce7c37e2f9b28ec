"""`rngbattery calibrate`."""

import json
import sys
from typing import Any

import click

from rngbattery._cli.compiling import announced_compiling
from rngbattery._cli.console import plugin_option, show


@click.command("calibrate", short_help="Check that a test's p-values can be trusted.")
@click.argument("tests", nargs=-1, metavar="[TEST]...")
@click.option("--test", "more_tests", multiple=True, hidden=True)
@click.option("--runs", type=int, default=500, show_default=True, help="Sound samples to try.")
@click.option(
    "--length",
    multiple=True,
    default=["smallest", "128KiB"],
    show_default=True,
    metavar="SIZE",
    help="The size of a sample. 'smallest' is the least that each statistic accepts. Repeatable.",
)
@click.option("--bits", type=int, help="The resolution of the sound data. Default: 32.")
@click.option("--range", metavar="LO:HI", help="Or its range, such as 1:6.")
@click.option("--dist", metavar="SPEC", help="The law, for tests of samples. Default: norm.")
@click.option("--seed", type=int, default=1, show_default=True)
@click.option("--scheduler", metavar="ADDRESS", help="Spread the runs over a Dask cluster.")
@plugin_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.option("--verbose", "-v", is_flag=True, help="Show every statistic.")
def command(
    tests: tuple[str, ...],
    more_tests: tuple[str, ...],
    plugins: tuple[str, ...],
    as_json: bool,
    verbose: bool,
    **options: Any,
) -> None:
    """Run each TEST (a name or a tag; by default the default tests) many times on sound data.

    Exit status: 0 if all p-values are uniform or conservative, 1 if not, 3 if no test ran.
    """
    from rngbattery._checks.calibration.calibrate import calibrate
    from rngbattery._model.report.report import plain_data

    click.get_current_context().with_resource(announced_compiling())
    calibration = calibrate(tests + more_tests, plugin=plugins, **options)
    if as_json:
        show(json.dumps({"passed": calibration.passed, **plain_data(calibration)}, indent=2))
    else:
        show(f"{calibration.table(verbose)}\n\n{calibration.summary()}")
    sys.exit(0 if calibration.passed else 1 if calibration.problems else 3)
