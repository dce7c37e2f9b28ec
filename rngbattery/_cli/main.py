"""The command group: finds subcommands, and turns errors into one message and a status."""

import contextlib
import importlib
import sys
import traceback
import warnings
from collections.abc import Iterator

import click

from rngbattery._basics import interrupts
from rngbattery._basics.errors import BatteryError, BatteryWarning, suggestion
from rngbattery._basics.version import __version__
from rngbattery._cli.console import TROUBLE, is_closed_pipe, say, silence

# Each is `command` in the module `<name>_command`.
_COMMANDS = (
    "run",
    "entropy",
    "generate",
    "inspect",
    "list",
    "sample",
    "integrate",
    "compare",
    "report",
    "calibrate",
    "warm",
)
# The status of these is a verdict, which no accident may imitate.
_JUDGING = ("run", "compare", "calibrate")


@contextlib.contextmanager
def _interrupts_unmasked() -> Iterator[None]:
    """Libraries turn Ctrl-C into errors of their own, for which nothing is to blame."""
    try:
        yield
    except Exception:
        if interrupts.pending():
            raise KeyboardInterrupt from None
        raise


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _COMMANDS:
            return importlib.import_module(f"rngbattery._cli.{cmd_name}_command").command
        if not ctx.resilient_parsing:
            ctx.fail(f"there is no command {cmd_name!r}.{suggestion(cmd_name, _COMMANDS)}")
        return None

    def invoke(self, ctx: click.Context) -> object:
        asks_help = any(word in ctx.help_option_names for word in ctx.args)
        try:
            with warnings.catch_warnings(), _interrupts_unmasked():
                warnings.simplefilter("default", BatteryWarning)
                warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
                return super().invoke(ctx)
        except BatteryError as error:
            say(f"Error: {error}")
            ctx.exit(TROUBLE)
        except KeyboardInterrupt:
            interrupts.answer()
            say("Interrupted.")
            ctx.exit(interrupts.INTERRUPTED)
        except OSError as error:
            if is_closed_pipe(error) and (asks_help or ctx.invoked_subcommand not in _JUDGING):
                silence(sys.stdout)
                ctx.exit(0)  # The reader has what it wanted.
            say(f"Error: {error}")
            ctx.exit(TROUBLE)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="rngbattery", message="%(prog)s %(version)s")
def main() -> None:
    """Test random generators, samplers and Monte Carlo estimates.

    Start with `rngbattery run pcg64dxsm` or `rngbattery run FILE`.
    """


def launch() -> None:
    """`main`, as a process of its own."""
    try:
        main(prog_name="rngbattery")
    except Exception:  # Python would exit with 1, which says that the source failed.
        with contextlib.suppress(OSError, ValueError):
            traceback.print_exc()
        sys.exit(TROUBLE)
    finally:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            try:
                stream.flush()
            except (OSError, ValueError):
                silence(stream)
