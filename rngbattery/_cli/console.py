"""What all commands share: their two output streams, and the --plugin option."""

import contextlib
import errno
import os
import shutil
import sys
from typing import Any, TextIO

import click

from rngbattery._basics.printable import printable

TROUBLE = 2  # The exit status when there is no result to rely on.

plugin_option = click.option(
    "--plugin",
    "plugins",
    multiple=True,
    metavar="FILE.py",
    type=click.Path(),
    help="Load a plugin from a file. Repeatable.",
)


def say(message: str) -> None:
    """One line on standard error. It is dropped if that cannot be written."""
    bars = getattr(sys.modules.get("tqdm"), "tqdm", None)  # They are cleared, and drawn again.
    try:
        with bars.external_write_mode(sys.stderr) if bars else contextlib.nullcontext():
            click.echo(printable(message), err=True)
    except (OSError, ValueError):
        silence(sys.stderr)


def open_bar(**style: Any) -> Any:
    """A tqdm bar on standard error, or None if that is no terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        return None
    from tqdm import tqdm

    size = shutil.get_terminal_size()  # tqdm draws nothing on a terminal of unknown size.
    return tqdm(ncols=size.columns - 1, nrows=size.lines, leave=False, **style)


def show(text: str) -> bool:
    """Print results, and say whether whoever wanted them got them. It never raises."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        click.echo(text.encode(encoding, "backslashreplace").decode(encoding))
    except (OSError, ValueError) as error:
        silence(sys.stdout)
        if not is_closed_pipe(error):
            say(f"Warning: cannot print the results: {getattr(error, 'strerror', None) or error}.")
            return False
    return True


def is_closed_pipe(error: BaseException) -> bool:
    """Whether the reader has left. Windows calls that EINVAL."""
    if not isinstance(error, OSError) or error.filename is not None:
        return False
    return isinstance(error, BrokenPipeError) or error.errno in (errno.EPIPE, errno.EINVAL)


def silence(stream: TextIO) -> None:
    """Discard what a broken stream holds. Failing to flush it at exit would give status 120."""
    with contextlib.suppress(OSError, ValueError), open(os.devnull, "wb") as sink:  # noqa: PTH123
        os.dup2(sink.fileno(), stream.fileno())
