"""`rngbattery sample`."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rngbattery._basics.errors import BatteryError, PluginError, UsageError, describe_exception
from rngbattery._cli.console import plugin_option, say

if TYPE_CHECKING:
    import numpy as np

    from rngbattery._model.components.transform import Transform, Uniforms

_FORMATS = ("text", "csv", "npy", "f64", "f32")
_CHUNK = 2**16  # Fixed, so that a longer run begins with the draws of a shorter one.


@click.command("sample", short_help="Draw from a law with any generator.")
@click.argument("spec")
@click.option("--generator", default="pcg64dxsm", show_default=True, metavar="SPEC")
@click.option("--count", default="10", show_default=True, metavar="N", help="How many draws.")
@click.option("--seed", type=int, help="By default one is drawn, and shown on standard error.")
@click.option("--output", "-o", type=click.Path(readable=False), help="Save to this file.")
@click.option(
    "--format",
    "form",
    type=click.Choice(_FORMATS),
    help="Default: the suffix of --output if it is one of these, else text, one draw to a line.",
)
@plugin_option
def command(
    spec: str,
    generator: str,
    count: str,
    seed: int | None,
    output: str | None,
    form: str | None,
    plugins: tuple[str, ...],
) -> None:
    """Print or save draws of the transform SPEC, such as normal or gamma:shape=0.5.

    `rngbattery list transforms` shows them all.
    """
    from rngbattery._basics.specs import integer_parameter, parse_value
    from rngbattery._plugins.registry import Registry
    from rngbattery._sources.generator_source import open_generator

    total = integer_parameter("--count", parse_value(count))
    registry = Registry(plugins)
    transform, source = registry.transform(spec), open_generator(generator, seed, registry)
    path = None if output in (None, "-") else Path(output)
    suffix = path.suffix[1:].lower() if path else ""
    form = form or (suffix if suffix in _FORMATS else "text")
    if path is None and sys.stdout is None:
        raise UsageError("standard output is closed")
    if path is None and form not in ("text", "csv") and sys.stdout.isatty():
        raise UsageError("binary output would garble the terminal: pipe it, or use --output")
    if seed is None and source.info.seed is not None:
        say(f"Seed: {source.info.seed}")

    pieces = _encoded(_chunks(transform, source.generator.uniforms, total), form, total)
    try:
        _print(pieces) if path is None else _save(pieces, path)
    except BrokenPipeError:
        raise
    except OSError as error:
        if path is None:  # Or Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise UsageError(f"cannot write to {path or 'the output'}: {error.strerror}") from error
    if transform.acceptance_rate is not None and total:
        say(f"Acceptance rate: {transform.acceptance_rate:.6g}")


def _chunks(transform: Transform, uniforms: Uniforms, total: int) -> Iterator[np.ndarray]:
    import numpy as np

    for start in range(0, max(total, 1), _CHUNK):
        size = min(_CHUNK, total - start)
        try:
            draws = np.asarray(transform.sample(uniforms, size))
        except BatteryError:
            raise
        except Exception as error:
            raise PluginError(f"{transform.name} raised {describe_exception(error)}") from error
        if draws.shape[:1] != (size,) or draws.dtype.kind not in "biuf":
            raise PluginError(
                f"{transform.name} was asked for {size} draws, and returned {draws.dtype} values "
                f"of the shape {draws.shape}"
            )
        yield draws.astype(np.uint8) if draws.dtype == bool else draws


def _encoded(chunks: Iterable[np.ndarray], form: str, total: int) -> Iterator[bytes]:
    import numpy as np

    dtype = {"f64": "<f8", "f32": "<f4"}.get(form)
    for draws in chunks:
        if form == "npy" and dtype is None:
            dtype, header = draws.dtype.str, io.BytesIO()
            layout = {"descr": dtype, "fortran_order": False, "shape": (total, *draws.shape[1:])}
            np.lib.format.write_array_header_1_0(header, layout)
            yield header.getvalue()
        if dtype is not None:
            yield draws.astype(dtype).tobytes()
        elif draws.size:
            join = ("," if form == "csv" else " ").join
            rows = draws.reshape(len(draws), -1).tolist()
            yield "".join(f"{join(map(repr, row))}\n" for row in rows).encode()


def _print(pieces: Iterable[bytes]) -> None:
    sys.stdout.buffer.writelines(pieces)
    sys.stdout.buffer.flush()


def _save(pieces: Iterable[bytes], path: Path) -> None:
    """A sampler that fails half way leaves an earlier file as it was."""
    from rngbattery._basics.atomic import check_writable, staged

    check_writable(path)
    path = Path(os.path.realpath(path))
    with staged(path, b"") as temporary:
        if path.exists():
            temporary.chmod(path.stat().st_mode)
        with temporary.open("wb") as file:
            file.writelines(pieces)
        temporary.replace(path)
