"""The flags that say how to open and read a source, for every command that takes one."""

from collections.abc import Callable
from typing import TypeVar

import click

from rngbattery._basics.errors import UsageError

_Command = TypeVar("_Command", bound=Callable[..., object])

_FLAGS = (
    click.option("--seed", type=int, help="The generator's seed. By default one is drawn."),
    click.option(
        "--format",
        metavar="FORMAT",
        help="u8 to u64, i8 to i64, f32, f64 (add 'be' for big-endian), npy, text, bits, hex, "
        "base64, chars, or a reader such as json.",
    ),
    click.option("--bits", type=int, help="Each value holds this many random bits (its lowest)."),
    click.option(
        "--range", metavar="LO:HI", help="The values are integers from LO to HI inclusive."
    ),
    click.option(
        "--column",
        multiple=True,
        metavar="NAME|INDEX",
        help="A column, key, sheet or array: a name, an index from 0, or all. Repeatable.",
    ),
)


def source_flags(command: _Command) -> _Command:
    """Each flag arrives as the keyword of the same name in `RunOptions`."""
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


def one_source(sources: tuple[str, ...], streams: int | None, apart: str) -> str | list[str]:
    """The source, or the parallel streams that make one. `apart` says how to take them singly."""
    count = len(sources)
    if count > 1 and streams != count:
        raise UsageError(
            f"there are {count} sources. {apart} "
            f"To take them as parallel streams, add --streams {count}."
        )
    return list(sources) if count > 1 else sources[0]
