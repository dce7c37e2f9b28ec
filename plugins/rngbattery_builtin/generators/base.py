"""What the built-in generators share: seeding, checks of parameters, and jumps."""

import math
from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Generator, integer_parameter

MAX_ORDER = 50_000
_LONGEST_JUMP = 2**128


class Skippable(Generator):
    """A generator that can skip ahead, and so can also jump."""

    @property
    @abstractmethod
    def _jump_distance(self) -> int: ...

    @abstractmethod
    def _skip(self, count: int) -> None: ...

    def advance(self, count: int) -> None:
        if count := integer_parameter("the number of outputs to skip", count):
            self._skip(count)

    def jump(self) -> None:
        self._skip(self._jump_distance)


def golden_section(period: int) -> int:
    """An odd 0.618 of the period, whose multiples stay evenly spread around the cycle.

    A power of two would leave the streams of a generator modulo 2^e with equal low bits.
    """
    span = min(period, _LONGEST_JUMP)
    return (math.isqrt(5 * span**2) - span) // 2 | 1


def word_type(largest: int) -> type[np.unsignedinteger]:
    return np.uint32 if largest < 2**32 else np.uint64


def integer_list(name: str, value: object, low: int, high: int) -> list[int]:
    """A list parameter. A single number stands for a list of one."""
    items = value if isinstance(value, tuple | list | np.ndarray) else [value]
    if not 0 < len(items) <= MAX_ORDER:
        raise UsageError(f"{name} must list from 1 to {MAX_ORDER:,} numbers, such as {name}=[1,2]")
    return [integer_parameter(f"each of {name}", item, low, high) for item in items]


def stuck_at_zero(name: str, remedy: str) -> UsageError:
    return UsageError(f"{name} would be stuck at zero: {remedy}")


def initial_values(
    name: str, seed: int, given: object, count: int, modulus: int, part: int = 0
) -> list[int]:
    """`count` values below `modulus`: those `given`, or else hashed from the seed.

    Each `part` of a combined generator gets unrelated values from one seed.
    """
    if given is not None:
        values = integer_list("state", given, 0, modulus - 1)
        if len(values) != count:
            raise UsageError(f"the state of {name} needs {count} values, not {len(values)}")
        if not any(values):
            raise stuck_at_zero(name, "its state needs a value other than 0")
        return values
    halves = np.random.SeedSequence(seed, spawn_key=(part,)).generate_state(2 * count, np.uint64)
    return _reduced(halves, modulus)


def drawn_states(seed: int, count: int, modulus: int, part: int = 0) -> Iterator[list[int]]:
    """States of `count` values below `modulus`, from a sound generator."""
    sound = np.random.PCG64DXSM(np.random.SeedSequence(seed, spawn_key=(part,)))
    while True:
        yield _reduced(sound.random_raw(2 * count), modulus)


def _reduced(halves: np.ndarray, modulus: int) -> list[int]:
    values = [(high << 64 | low) % modulus for low, high in halves.reshape(-1, 2).tolist()]
    # Values that all share a factor with the modulus would lie on a short cycle.
    if math.gcd(modulus, *values) != 1:
        values[-1] = 1
    return values
