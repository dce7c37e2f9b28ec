"""The command group: finds subcommands, and turns errors into one message and a status."""

import gc
import importlib
import os
import sys
import warnings
from typing import Any

import click

from rngbattery._basics.errors import BatteryError, BatteryWarning, suggestion
from rngbattery._basics.version import __version__
from rngbattery._cli.console import say

# Each is `command` in the module `<name>_command`.
_COMMANDS = (
    "run",
    "generate",
    "inspect",
    "list",
    "sample",
    "integrate",
    "compare",
    "report",
    "calibrate",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _COMMANDS:
            return importlib.import_module(f"rngbattery._cli.{cmd_name}_command").command
        if not ctx.resilient_parsing:
            ctx.fail(f"there is no command {cmd_name!r}.{suggestion(cmd_name, _COMMANDS)}")
        return None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("default", BatteryWarning)
                warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
                return super().invoke(ctx)
        except BatteryError as error:
            say(f"Error: {error}")
            ctx.exit(2)
        except KeyboardInterrupt:
            say("Interrupted.")
            ctx.exit(130)
        except BrokenPipeError:
            # The reader has what it wanted. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="rngbattery", message="%(prog)s %(version)s")
def main() -> None:
    """Test random generators, samplers and Monte Carlo estimates.

    Start with `rngbattery run pcg64dxsm` or `rngbattery run FILE`.
    """


def launch() -> None:
    """`main`, as a process of its own."""
    # Importing numba makes a million lasting objects. Sweeping them, as they come and again at
    # exit, would take a fifth of a short run.
    gc.set_threshold(200_000)
    try:
        main(prog_name="rngbattery")
    finally:
        gc.freeze()
