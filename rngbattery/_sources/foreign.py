"""NumPy's and Python's own generator objects, as generators of the battery."""

import random
from collections.abc import Callable
from typing import Any

import numpy as np

from rngbattery._model.components.generator import Generator
from rngbattery._model.resolution import Resolution


class _Words(Generator):
    def __init__(self, bits: int, read: Callable[[int], np.ndarray]) -> None:
        self.resolution, self._read = Resolution.of_bits(bits), read

    def read(self, count: int) -> np.ndarray:
        return self._read(count)


def gives_only_floats(given: Any) -> bool:
    """A subclass of Random that replaces random() alone: its getrandbits is still the parent's."""
    if not isinstance(given, random.Random):
        return False
    for kind in type(given).__mro__:
        if "getrandbits" in vars(kind) or "random" in vars(kind):
            return "getrandbits" not in vars(kind)
    return False


def as_generator(given: Any) -> Generator | None:
    """The object's own words, which are drawn from it; None if it is no known generator."""
    if isinstance(given, Generator):
        return given
    if isinstance(given, np.random.Generator):
        given = given.bit_generator
    if isinstance(given, np.random.MT19937):
        return _Words(32, given.random_raw)
    if isinstance(given, np.random.BitGenerator):
        # Not random_raw, whose width a third party's bit generator does not tell.
        integers = np.random.Generator(given).integers
        return _Words(64, lambda count: integers(0, 2**64, count, np.uint64))
    if isinstance(given, np.random.RandomState) or given is np.random:
        return _Words(32, lambda count: given.randint(0, 2**32, count, np.uint32))
    if given is random or (isinstance(given, random.Random) and not gives_only_floats(given)):
        return _Words(32, lambda count: _python_words(given, count))
    return None


def _python_words(rng: Any, count: int) -> np.ndarray:
    if rng is random or type(rng) in (random.Random, random.SystemRandom):
        # One long integer holds the same words as that many calls, the first in its low bits.
        return np.frombuffer(rng.getrandbits(32 * count).to_bytes(4 * count, "little"), "<u4")
    return np.array([rng.getrandbits(32) for _ in range(count)], np.uint64)
