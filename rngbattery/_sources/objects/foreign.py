"""NumPy's and Python's own generator objects, as generators of the battery."""

import functools
import random
from collections.abc import Callable, Iterator

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._model.components.generator import Generator
from rngbattery._model.resolution import Resolution


class _Words(Generator):
    def __init__(self, bits: int, read: Callable[[int], np.ndarray]) -> None:
        self.resolution, self._read = Resolution.of_bits(bits), read

    def read(self, count: int) -> np.ndarray:
        return self._read(count)


class NumpyWords(Generator):
    """A NumPy or randomgen generator, which makes parallel streams by methods of its own."""

    def __init__(self, given: object, bits: np.random.BitGenerator) -> None:
        self._given, self._bits = given, bits
        self.resolution = Resolution.of_bits(32 if isinstance(bits, np.random.MT19937) else 64)

    def read(self, count: int) -> np.ndarray:
        if self.resolution.bits == 32:
            return self._bits.random_raw(count)
        # Not random_raw, whose width a third party's bit generator does not tell.
        return np.random.Generator(self._bits).integers(0, 2**64, count, np.uint64)

    def spawned(self, at_once: int) -> Iterator[Generator]:
        """The children that `spawn` gives next, endlessly."""
        spawn = getattr(self._given, "spawn", self._bits.spawn)
        while True:
            try:
                children = spawn(at_once)
            except TypeError:  # It was seeded without a SeedSequence.
                raise NotImplementedError from None
            yield from map(_stream, children)

    def jumped(self) -> Iterator[Generator]:
        """Copies after 0, 1, 2 and more jumps."""
        if not hasattr(self._bits, "jumped"):
            raise NotImplementedError
        current = self._bits.jumped(0)
        while True:
            following = current.jumped()  # Before anything is drawn from `current`.
            yield _stream(current)
            current = following


def _stream(given: object) -> Generator:
    if (generator := as_generator(given)) is None:
        raise UsageError(f"a stream is a {type(given).__name__}, not a generator")
    return generator


def gives_only_floats(given: object) -> bool:
    """A subclass of Random that replaces random() alone: its getrandbits is still the parent's."""
    if not isinstance(given, random.Random):
        return False
    for kind in type(given).__mro__:
        if "getrandbits" in vars(kind) or "random" in vars(kind):
            return "getrandbits" not in vars(kind)
    return False


def as_generator(given: object) -> Generator | None:
    """The object's own words, which are drawn from it; None if it is no known generator."""
    if isinstance(given, Generator):
        return given
    if isinstance(bits := getattr(given, "bit_generator", given), np.random.BitGenerator):
        return NumpyWords(given, bits)
    if isinstance(given, np.random.RandomState) or given is np.random:
        randint = given.randint if isinstance(given, np.random.RandomState) else np.random.randint
        return _Words(32, lambda count: randint(0, 2**32, count, np.uint32))
    if given is random:
        return _Words(32, functools.partial(_words_at_once, random.getrandbits))
    if isinstance(given, random.Random) and not gives_only_floats(given):
        if type(given) in (random.Random, random.SystemRandom):
            return _Words(32, functools.partial(_words_at_once, given.getrandbits))
        return _Words(32, lambda n: np.array([given.getrandbits(32) for _ in range(n)], np.uint64))
    return None


def _words_at_once(getrandbits: Callable[[int], int], count: int) -> np.ndarray:
    """One long integer holds the same words as that many calls, the first in its low bits."""
    return np.frombuffer(getrandbits(32 * count).to_bytes(4 * count, "little"), "<u4")
