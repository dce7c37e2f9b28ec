"""What all commands share: their two output streams, and the --plugin option."""

import os
import sys

import click

from rngbattery._basics.printable import printable

plugin_option = click.option(
    "--plugin",
    "plugins",
    multiple=True,
    metavar="FILE.py",
    type=click.Path(),
    help="Load a plugin from a file. Repeatable.",
)


def say(message: str) -> None:
    """One line on standard error."""
    click.echo(printable(message), err=True)


def show(text: str) -> None:
    """Print results. Neither a closed pipe nor a narrow encoding may cost the user the files."""
    encoding = sys.stdout.encoding or "utf-8"
    try:
        click.echo(text.encode(encoding, "backslashreplace").decode(encoding))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def announce_compiling() -> None:
    """Say so, once, if this process has to compile kernels."""
    from numba.core import event

    class Announcer(event.Listener):
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                self.announced = True
                say("Compiling kernels for this machine. Later runs reuse them.")

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Announcer())
