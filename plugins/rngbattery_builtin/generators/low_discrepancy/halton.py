"""Radical inverses: the digits of 1, 2, 3, ... mirrored about the point, one base a coordinate.

Scrambling gives each digit place of each base its own random permutation. That makes every point
uniform on the cube and keeps the stratification.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import integer_parameter, kernel
from rngbattery_builtin.generators.low_discrepancy.sequence import BITS, PointSequence
from rngbattery_builtin.numerics.primes import first_primes

MAX_DIMENSION = 1000
MAX_SCRAMBLED_BASE = 2**16

_SCALE = float(2**BITS)
_NO_PERMUTATIONS = np.empty((0, 0), np.uint16)


@kernel
def _radical_inverses(first: int, base: int, permutations: np.ndarray, out: np.ndarray) -> None:
    places = permutations.shape[0]
    for i in range(out.size):
        rest, place, value, power = first + i, 0, 0.0, 1.0
        while rest > 0 or place < places:
            digit = 0
            if rest > 0:
                rest, digit = divmod(rest, base)
            if place < places:
                digit = permutations[place, digit]
            power *= base
            value += digit / power
            place += 1
        out[i] = min(value * _SCALE, _SCALE - 1)


class Halton(PointSequence):
    name = "halton"
    description = "Halton points, in the first `dim` primes or in coprime `bases`"

    def __init__(
        self,
        seed: int,
        dim: int | None = None,
        bases: Sequence[int] | None = None,
        scramble: bool = False,
    ) -> None:
        super().__init__(seed, scramble)
        if dim is not None:
            dim = integer_parameter("dim", dim, 1, MAX_DIMENSION)
        largest = MAX_SCRAMBLED_BASE if scramble else 2**BITS
        self.bases = first_primes(dim or 2) if bases is None else _coprime(bases, largest)
        self.dimension = len(self.bases)
        if dim not in (None, self.dimension):
            raise UsageError(f"dim is {dim}, but {self.dimension} bases are given")
        rng = np.random.default_rng(seed)
        self._permutations = [
            _digit_permutations(base, rng) if scramble else _NO_PERMUTATIONS for base in self.bases
        ]
        self._position = 0

    def read(self, count: int) -> np.ndarray:
        done, offset = divmod(self._position, self.dimension)
        columns = np.empty((self.dimension, -(-(offset + count) // self.dimension)), np.int64)
        for base, permutations, column in zip(self.bases, self._permutations, columns, strict=True):
            _radical_inverses(done + 1, base, permutations, column)
        self._position += count
        return columns.T.ravel()[offset : offset + count].view(np.uint64)

    def advance(self, count: int) -> None:
        self._position += count

    def get_state(self) -> int:
        return self._position

    def set_state(self, state: int) -> None:
        self._position = int(state)


class VanDerCorput(Halton):
    name = "van_der_corput"
    description = "the van der Corput sequence in any base, from index 1"

    def __init__(self, seed: int, base: int = 2, scramble: bool = False) -> None:
        super().__init__(seed, bases=[base], scramble=scramble)


def _coprime(given: Sequence[int], largest: int) -> list[int]:
    listed = given if isinstance(given, tuple | list | np.ndarray) else [given]
    integer_parameter("the number of bases", len(listed), 1, MAX_DIMENSION)
    bases = [integer_parameter("a base", base, 2, largest) for base in listed]
    for first, second in itertools.combinations(bases, 2):
        if (factor := math.gcd(first, second)) > 1:
            raise UsageError(
                f"Halton bases must be coprime, but {first} and {second} share the factor "
                f"{factor}: their points would never reach parts of the square"
            )
    return bases


def _digit_permutations(base: int, rng: np.random.Generator) -> np.ndarray:
    places = math.ceil(BITS / math.log2(base))
    return rng.permuted(np.tile(np.arange(base, dtype=np.uint16), (places, 1)), axis=1)
