"""Python objects as sources."""

import dataclasses
import inspect
import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._model.components.generator import Generator
from rngbattery._model.components.law import Law
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.container import byte_input
from rngbattery._sources.container.byte_input import ByteInput
from rngbattery._sources.container.wait_limit import WaitLimit
from rngbattery._sources.data_source import DataSource
from rngbattery._sources.generator_source import GeneratorSource, seeded
from rngbattery._sources.numbers import Numbers
from rngbattery._sources.objects import functions
from rngbattery._sources.objects.arrays import numbers_of
from rngbattery._sources.objects.draws import open_draws
from rngbattery._sources.objects.foreign import as_generator, gives_only_floats
from rngbattery._sources.objects.functions import DrawnNumbers, guarded
from rngbattery._sources.objects.tallies import is_tally, open_tally
from rngbattery._sources.stages import TEXT_FORMATS, numbers_in
from rngbattery._sources.tally_source import TallySource


def refuse_flags(options: ReadOptions, subject: str, *flags: str) -> None:
    for flag in flags:
        if getattr(options, flag) is not None:
            raise UsageError(f"--{flag} does not apply to {subject}")


def open_bytes(content: ByteInput, spec: str, options: ReadOptions) -> Source:
    try:
        return _captured(numbers_in(content, options), spec, options)
    except BaseException:
        content.close()
        raise


def _captured(numbers: Numbers, spec: str, options: ReadOptions) -> Source:
    if numbers.tally is not None:
        numbers.close()
        return TallySource(numbers.tally, spec, numbers.form, options, numbers.remarks)
    source = DataSource(numbers, spec, options)
    source.info = dataclasses.replace(source.info, captured=True)
    return source


def with_options(source: GeneratorSource, options: ReadOptions) -> Source:
    """The generator itself or, under a law, its uniforms as draws."""
    spec = source.info.spec
    refuse_flags(options, f"the generator {spec}", "format", "bits", "range", "column")
    if options.law is None:
        return source
    numbers = DrawnNumbers(guarded(source.generator.uniforms, spec), spec, "generator")
    numbers.repeatable = source.repeatable
    return DataSource(numbers, spec, options, source.info.seed)


def open_object(given: object, options: ReadOptions, seed: int | None, spec: str = "") -> Source:
    """`spec` is how the object was named, if it was."""
    if (generator := as_generator(given)) is not None:
        return with_options(GeneratorSource(generator, spec or _describe(given)), options)
    name = spec or _describe(given)
    if isinstance(given, random.Random) and gives_only_floats(given):
        return _open_function(given.random, name, options, seed)
    if callable(given) and _is_factory(given):
        return _open_factory(given, name, options, seed)
    if isinstance(given, bytes | bytearray | memoryview):
        return open_bytes(byte_input.from_memory(given), name, options)
    if hasattr(given, "readinto") or hasattr(given, "read"):
        content = byte_input.from_file_object(given, WaitLimit(options.longest_wait))
        return open_bytes(content, spec or content.name, options)
    if is_tally(given, options.counts) and not options.raw:
        refuse_flags(options, f"{name}, which is a tally", "format", "column")
        return open_tally(given, name, options)
    is_table = hasattr(given, "columns") or options.counts is not None
    if isinstance(options.law, Law) and not (options.raw or (is_table and not options.law.shape)):
        refuse_flags(options, f"{name}, which gives whole draws", "format", "column")
        return open_draws(given, options.law, seed, spec)
    if callable(given):
        return _open_function(given, name, options, seed)
    if options.format not in TEXT_FORMATS or isinstance(given, Iterator):
        refuse_flags(options, f"{name}, which holds numbers and not bytes", "format")
    if hasattr(given, "__array__") or (isinstance(given, Sequence) and not isinstance(given, str)):
        return _captured(numbers_of(given, name, options), name, options)
    if isinstance(given, Iterator):
        refuse_flags(options, "an iterator", "column")
        return DataSource(functions.from_iterator(given, name), name, options)
    raise UsageError(
        f"cannot test {spec or 'this source'}, of type {type(given).__name__}. A source is a "
        "generator spec, a path, a NumPy or random generator, an array, bytes, a binary file, "
        "a mapping from value to count, or a function f(size)."
    )


def _describe(given: object) -> str:
    if isinstance(given, np.random.Generator):
        return f"Generator({type(given.bit_generator).__name__})"
    if isinstance(given, np.ndarray):
        return "array"
    name = getattr(given, "name" if isinstance(given, Generator) else "__name__", None)
    return name if isinstance(name, str) else type(given).__name__


def _is_factory(given: object) -> bool:
    if inspect.isclass(given) or given is np.random.default_rng:
        return True
    parameters = functions.parameters_of(given) if callable(given) else None
    return bool(parameters) and parameters is not None and parameters[0].name == "seed"


def _open_factory(
    factory: Callable[..., object], name: str, options: ReadOptions, seed: int | None
) -> Source:
    takes_seed = functions.parameters_of(factory) != []

    def build(seed: int) -> Any:
        return guarded(factory, name)(*[seed] * takes_seed)

    def make(seed: int) -> Any:
        return as_generator(build(seed))

    if seed is None and factory is np.random.RandomState:  # Its seeds have 32 bits.
        seed = int(np.random.default_rng().integers(2**32))
    made, seed = seeded(build, seed)
    generator = as_generator(made)
    repeats = takes_seed and not isinstance(made, random.SystemRandom)
    if generator is not None and repeats and generator.reproducible:
        return with_options(GeneratorSource(generator, name, seed, make), options)
    if _is_factory(made):
        raise UsageError(f"{name} gives a class or a factory, not a generator")
    source = open_object(made, options, seed, name)
    if takes_seed and generator is None:
        source.info = dataclasses.replace(source.info, seed=seed)
    return source


def _in_bulk(function: Callable[..., object]) -> Callable[..., object]:
    """Python's own random() as f(size), which makes the same doubles from two words each."""
    owner = getattr(function, "__self__", None)
    if type(owner) is not random.Random or function.__name__ != "random":
        return function

    def doubles(size: int) -> np.ndarray:
        words = np.frombuffer(owner.getrandbits(64 * size).to_bytes(8 * size, "little"), "<u4")
        return ((words[::2] >> 5) * 2.0**26 + (words[1::2] >> 6)) / 2.0**53

    return doubles


def _open_function(
    function: Callable[..., object], name: str, options: ReadOptions, seed: int | None
) -> Source:
    refuse_flags(options, "a function", "column")
    function = _in_bulk(function)
    rng, used_seed = None, None
    if functions.takes_generator(function):
        rng, used_seed = seeded(np.random.default_rng, seed)  # type: ignore[arg-type]
    draw = guarded(functions.as_draw(function, name, rng), name)  # type: ignore[arg-type]
    if functions.parameters_of(function) == []:
        one = guarded(function, name)()
        if not isinstance(one, int | float | np.number | np.bool_):
            return open_object(one, options, seed, name)
        first = [one, *draw(functions.CALL_SIZE - 1)]
    else:
        first = draw(functions.CALL_SIZE)
    if as_generator(first) is not None:  # Its parameter was a seed after all.
        return _open_factory(function, name, options, seed)
    if isinstance(first, bytes | bytearray):
        content = ByteInput(functions.DrawnBytes(draw, name, bytes(first)), name)
        return DataSource(numbers_in(content, options), name, options, used_seed)
    if first is None:
        raise UsageError(f"{name} returned None, not an array of numbers")
    refuse_flags(options, f"{name}, which gives numbers and not bytes", "format")
    numbers = DrawnNumbers(draw, name, "function", first=first)
    numbers.repeatable = rng is not None
    return DataSource(numbers, name, options, used_seed)
