"""Samplers as people write them, each as one function of a NumPy Generator and a size."""

import functools
import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._model.arguments import SupportsArray
from rngbattery._sources.objects.functions import guarded, parameters_of

GENERATORS = {"rng", "random_state", "generator", "gen", "prng", "rs"}
SIZES = {"size", "n", "count", "num", "num_samples", "n_samples", "nsamples", "draws"}
_SHAPES = {"shape", "sample_shape"}
_GOLDEN = 0x9E3779B9

Draws = Callable[..., object] | Iterable[object] | SupportsArray  # A sampler, or what it gave.
_Call = Callable[[np.random.Generator, int], object]


@dataclass(frozen=True)
class Sampler:
    name: str
    call: _Call
    form: str = ""  # How it is called, where that was a guess.
    singly: bool = False  # It runs Python code for each draw.
    may_end: bool = False
    is_fitted: bool = False  # To its law.


def as_sampler(given: object, name: str = "") -> Sampler | None:
    """None for what is no function, iterator or SciPy law, and so may be an array of draws."""
    function = getattr(given, "rvs", given)
    name = name or name_of(function)
    if isinstance(given, Iterator):
        take = guarded(lambda _, size: list(itertools.islice(given, size)), name)
        return Sampler(name, take, singly=True, may_end=True)
    if not callable(function):
        return None
    parameters = parameters_of(function)
    named = open_parameters(function)
    if name_of(function) == "rvs" and parameters and not _find(named, SIZES):
        return Sampler(name, guarded(lambda rng, size: function(size=size, random_state=rng), name))
    if parameters is None or (not named and any(p.kind is p.VAR_POSITIONAL for p in parameters)):
        return _by_trial(function, name)
    generator, size = _roles(named, name)
    call = guarded(_bound(function, named, generator, size), name)
    form = f", called with the size as {size.name!r}," if size and size.name != "size" else ""
    return Sampler(name, call, form, singly=size is None)


def name_of(function: object) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__))


def open_parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """The named parameters, less those that a `functools.partial` has filled."""
    filled = function.keywords if isinstance(function, functools.partial) else {}
    return [
        p
        for p in parameters_of(function) or ()
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
        and (p.name not in filled or p.name in (*GENERATORS, "seed", "size"))
    ]


def _find(parameters: list[inspect.Parameter], names: set[str]) -> inspect.Parameter | None:
    return next((p for p in parameters if p.name in names), None)


def _roles(
    parameters: list[inspect.Parameter], name: str
) -> tuple[inspect.Parameter | None, inspect.Parameter | None]:
    """The parameters that take the generator and the size: by name, and else in that order."""
    required = [p for p in parameters if p.default is p.empty]
    positional = [p for p in parameters if p.kind is not p.KEYWORD_ONLY]
    generator = _find(parameters, GENERATORS) or _find(required[:1], {"r", "g", "random", "self"})
    leading = [p for p in parameters if p in required or p in positional[:2]]
    size = _find(required, SIZES) or _find(parameters, {"size"}) or _find(leading, SIZES | _SHAPES)
    unknown = [p for p in required if p not in (generator, size) and p.name != "seed"]
    second = positional[1] if len(positional) > 1 else None
    if (
        second is not None
        and second not in required
        and type(second.default) not in (int, type(None))
    ):
        second = None  # A default such as False or 2.5 is no size.
    if generator is None and unknown and unknown[:1] == positional[:1] and (size or second):
        generator = unknown.pop(0)
    if unknown and (size is None or size not in required):
        size = unknown.pop(0)
    if size is None and second is not None and positional[0] is generator:
        size = second
    if unknown:
        takes = ", ".join(p.name for p in required)
        raise UsageError(f"{name} takes ({takes}), not (rng, size), (size), (rng) or nothing")
    return generator or _find(parameters, {"seed"}), size


def _bound(
    function: Callable[..., Any],
    parameters: list[inspect.Parameter],
    generator: inspect.Parameter | None,
    size: inspect.Parameter | None,
) -> _Call:
    seeds = _Seeds()

    def once(rng: np.random.Generator, count: int) -> object:
        given: dict[str, object] = {}
        if generator is not None:
            given[generator.name] = seeds.next(rng) if generator.name == "seed" else rng
        if size is not None:
            given[size.name] = (count,) if size.name in _SHAPES else count
        # By position as far as possible, since a wrapper may show names that it does not take.
        front = itertools.takewhile(
            lambda p: p.name in given and p.kind is not p.KEYWORD_ONLY, parameters
        )
        return function(*[given.pop(p.name) for p in front], **given)

    if size is not None:
        return once
    if generator is None:
        return lambda _, count: [_kept(function()) for _ in range(count)]
    return lambda rng, count: [_kept(once(rng, 1)) for _ in range(count)]


class _Seeds:
    """Scattered 32-bit seeds, none twice for one generator, or a sound sampler would repeat."""

    def __init__(self) -> None:
        self._rng: np.random.Generator | None = None
        self._counter = self._key = 0

    def next(self, rng: np.random.Generator) -> int:
        if rng is not self._rng:
            self._rng, (self._counter, self._key) = rng, rng.integers(2**32, size=2).tolist()
        self._counter += 1
        seed = self._counter
        for _ in range(3):  # Each step maps the 32-bit words one to one.
            seed = (seed ^ self._key) * _GOLDEN % 2**32
            seed ^= seed >> 15
        return seed


def _kept(draw: object) -> object:
    """A copy, since a function may shuffle and return one list again and again."""
    if isinstance(draw, list | set | np.ndarray):
        return draw.copy()
    return draw.clone() if hasattr(draw, "clone") else draw


def _by_trial(function: Callable[..., Any], name: str) -> Sampler:
    """For compiled functions, which do not tell their parameters."""

    def call(rng: np.random.Generator, size: int) -> object:
        try:
            return function(rng, size)
        except TypeError as first:
            for attempt in (lambda: function(size), lambda: [function() for _ in range(size)]):
                try:
                    return attempt()
                except TypeError:
                    continue
            raise first from None

    return Sampler(name, guarded(call, name))
