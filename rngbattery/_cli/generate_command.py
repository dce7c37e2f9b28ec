"""`rngbattery generate`."""

import os
import sys

import click

from rngbattery._basics.errors import BatteryError, UsageError
from rngbattery._cli.console import plugin_option, say


@click.command("generate", short_help="Write a generator's output.")
@click.argument("spec")
@click.option("--seed", type=int, help="By default one is drawn, and shown on standard error.")
@click.option("--count", metavar="N", help="How many values to write. Endless by default.")
@click.option(
    "--format",
    "format_name",
    metavar="FORMAT",
    help="u8, u16, u32, u64, f32, f64 (add 'be' for big-endian), bits, hex, text or npy. "
    "Default: u32, or u64 for wider outputs.",
)
@plugin_option
def command(
    spec: str,
    seed: int | None,
    count: str | None,
    format_name: str | None,
    plugins: tuple[str, ...],
) -> None:
    """Write the outputs of the generator SPEC to standard output."""
    from rngbattery._basics.specs import integer_parameter, parse_value
    from rngbattery._cli.encoders import encoder_for
    from rngbattery._plugins.registry import Registry
    from rngbattery._sources.generator_source import open_generator

    total = None if count is None else integer_parameter("--count", parse_value(count))
    source = open_generator(spec, seed, Registry(plugins))
    encoder = encoder_for(format_name, source, total)
    if sys.stdout is None:
        raise UsageError("standard output is closed")
    if encoder.is_binary and sys.stdout.isatty():
        raise UsageError("binary output would garble the terminal: pipe it, or use --format text")
    if seed is None and source.info.seed is not None:
        say(f"Seed: {source.info.seed}")
    if encoder.note:
        say(f"Note: {encoder.note}")
    try:
        for chunk in encoder.chunks():
            sys.stdout.buffer.write(chunk)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        # Or Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise BatteryError(f"cannot write the output: {error.strerror}") from error
