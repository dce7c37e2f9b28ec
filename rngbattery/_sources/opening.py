"""Deciding what a SOURCE argument is."""

import dataclasses
import os
from pathlib import Path

from rngbattery._basics.errors import InputError, UsageError, suggestion
from rngbattery._basics.printable import printable
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.claimed_law import resolve_law
from rngbattery._model.components.law import Law
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.container import byte_input
from rngbattery._sources.container.wait_limit import WaitLimit
from rngbattery._sources.data_source import DataSource
from rngbattery._sources.generator_source import open_generator
from rngbattery._sources.objects.draws import open_draws
from rngbattery._sources.objects.functions import DrawnNumbers, guarded
from rngbattery._sources.objects.importing import import_attribute
from rngbattery._sources.objects.opening import open_bytes, open_object, refuse_flags, with_options
from rngbattery._sources.stages import check_format

_SOUND_GENERATOR = "pcg64dxsm"
_RANDOM_MODULES = {
    "random": "random",
    "secrets": "secrets:token_bytes",
    **dict.fromkeys(["numpy", "numpy.random", "np.random"], "numpy.random:default_rng"),
}


def open_source(
    given: object, options: ReadOptions, seed: int | None, registry: Catalogue
) -> Source:
    if isinstance(given, Source):
        return given
    options = dataclasses.replace(options, readers=registry.all("readers"))
    check_format(options.format, options.readers)
    if options.law is not None:
        refuse_flags(options, "draws from a law (--dist)", "bits", "range")
    if isinstance(given, str):
        source = _open_named(given, options, seed, registry)
    elif isinstance(given, os.PathLike):
        source = _open_path(os.fsdecode(given), options)
    else:
        source = open_object(given, options, seed)
    if options.counts is not None and source.info.tally is None:
        source.close()
        raise UsageError(f"--counts needs a table, and {source.info.spec} is none")
    # No error, so that one call with a seed serves for sources of every kind.
    if seed is not None and source.info.seed is None:
        _add_note(source, "The seed was not used: this source takes none.")
    return source


def _open_named(text: str, options: ReadOptions, seed: int | None, registry: Catalogue) -> Source:
    if text == "-":
        return open_bytes(
            byte_input.from_standard_input(WaitLimit(options.longest_wait)), text, options
        )
    if text.startswith("py:"):
        found = import_attribute(text)
        if isinstance(found, os.PathLike):
            return _open_path(os.fsdecode(found), options)
        return open_object(found, options, seed, text)
    name = text.partition(":")[0].strip()
    exists = os.path.lexists(text)
    if name in registry.all("generators"):
        source = with_options(open_generator(text, seed, registry), options)
        if exists:
            note = f"Tested the generator {name}. For the file of that name, write ./{text}."
            _add_note(source, note)
        return source
    if exists:
        return _open_path(text, options)
    if name in registry.all("transforms"):
        return _open_transform(text, options, seed, registry)
    is_path = "=" not in text and (Path(text).suffix or len(Path(text).parts) > 1)
    if is_path and name not in _RANDOM_MODULES:
        return _open_path(text, options)
    hint = suggestion(name, [*registry.all("generators"), *_neighbours(Path(name))])
    if name in _RANDOM_MODULES:
        hint = f" For the Python module, give py:{_RANDOM_MODULES[name]}."
    raise UsageError(
        f"there is no generator or file {name!r}.{hint or ' See `rngbattery list generators`.'}"
    )


def _open_path(text: str, options: ReadOptions) -> Source:
    path = Path(text)
    if not os.path.lexists(path):
        hint = printable(suggestion(path.name, _neighbours(path)))
        raise InputError(f"there is no such file: {printable(text)}.{hint}")
    return open_bytes(byte_input.from_path(path, WaitLimit(options.longest_wait)), text, options)


def _neighbours(path: Path) -> list[str]:
    try:
        with os.scandir(path.parent) as entries:
            return [entry.name for entry, _ in zip(entries, range(5000), strict=False)]
    except (OSError, ValueError):
        return []


def _open_transform(
    spec: str, options: ReadOptions, seed: int | None, registry: Catalogue
) -> Source:
    """A transform's draws from a sound generator, by default under the transform's own law."""
    refuse_flags(options, f"the transform {spec}", "format", "bits", "range", "column")
    transform = registry.transform(spec)
    if options.law is None:
        law = resolve_law(guarded(transform.law, spec)(), registry)
        options = dataclasses.replace(options, law=law)
    sound = open_generator(_SOUND_GENERATOR, seed, registry)
    draw = guarded(lambda size: transform.sample(sound.generator.uniforms, size), spec)
    if isinstance(options.law, Law) and not options.raw:
        source = open_draws(lambda size: draw(size), options.law, None, spec)
        source.info = dataclasses.replace(source.info, seed=sound.info.seed)
        source.repeatable = True
        return source
    numbers = DrawnNumbers(draw, spec, f"transform of {_SOUND_GENERATOR}")
    numbers.repeatable = True
    return DataSource(numbers, spec, options, sound.info.seed)


def _add_note(source: Source, note: str) -> None:
    earlier = source.notes
    source.notes = lambda: [*earlier(), note]  # type: ignore[method-assign]
