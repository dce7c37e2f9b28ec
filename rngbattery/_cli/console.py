"""What all commands share: messages on standard error, and the --plugin option."""

import click

from rngbattery._printable import printable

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
