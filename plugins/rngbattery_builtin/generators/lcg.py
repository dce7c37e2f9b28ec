"""Linear congruential generators: x -> (a x + c) mod m."""

from typing import Any, ClassVar

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Resolution, integer_parameter, kernel, multiply_high
from rngbattery_builtin.generators.base import Skippable, golden_section, stuck_at_zero, word_type
from rngbattery_builtin.generators.modular import multiply_add, ratio_of


@kernel
def _fill_power_of_two(halves: np.ndarray, shift: np.uint64, out: np.ndarray) -> None:
    """The state and c sit at the top of 128 bits, so that overflow is the reduction."""
    high, low, a_high, a_low = halves[0], halves[1], halves[2], halves[3]
    c_high, c_low = halves[4], halves[5]
    for i in range(out.size):
        carried = multiply_high(low, a_low) + low * a_high + c_high
        low = low * a_low + c_low
        high = high * a_low + (carried + np.uint64(low < c_low))
        out[i] = high >> shift


@kernel
def _fill_any_modulus(numbers: np.ndarray, out: np.ndarray) -> None:
    state, a, ratio, c, m = numbers[0], numbers[1], numbers[2], numbers[3], numbers[4]
    for i in range(out.size):
        state = multiply_add(a, ratio, state, c, m)
        out[i] = state


class Lcg(Skippable):
    """The seed mod m is the initial state, and the first output is the next state."""

    name = "lcg"
    description = "linear congruential: x -> (a x + c) mod m, for any modulus"

    def __init__(self, seed: int, a: int, m: int, c: int = 0, bits: int | None = None) -> None:
        super().__init__(seed)
        self._m = m = integer_parameter("m", m, 2)
        self._a, self._c = integer_parameter("a", a) % m, integer_parameter("c", c) % m
        self._state = seed % m
        self._is_binary = m.bit_count() == 1
        if self._c == 0 and self._a * self._state % m == 0:
            culprit = "the seed" if self._a else "a"
            product = "a times the seed" if self._a and self._state else culprit
            raise stuck_at_zero(self.name, f"with c=0, {product} must not be 0 modulo {m}")
        self.resolution = self._resolution(bits)

    def _resolution(self, bits: int | None) -> Resolution:
        m = self._m
        if bits is not None:
            if not self._is_binary:
                raise UsageError("bits keeps the top bits of the state: m must be a power of two")
            return Resolution.of_bits(
                integer_parameter("bits", bits, 1, min(m.bit_length() - 1, 64))
            )
        if m > 2**64 or self._is_binary or self._c:
            return Resolution(min(m, 2**64))
        from flint import fmpz  # Its probable primes are certain below 2^64.

        return Resolution.of_range(1, m - 1) if fmpz(m).is_probable_prime() else Resolution(m)

    def read(self, count: int) -> np.ndarray:
        a, c, m, state = self._a, self._c, self._m, self._state
        out = np.empty(count, word_type(self.resolution.low + self.resolution.size - 1))
        if self._is_binary and m <= 2**128:
            scale = 2**128 // m
            halves = [half for n in (state * scale, a, c * scale) for half in divmod(n, 2**64)]
            shift = np.uint64(64 - self.resolution.bits)
            _fill_power_of_two(np.array(halves, np.uint64), shift, out)
            self._skip(count)
        elif m < 2**64:
            _fill_any_modulus(np.array([state, a, ratio_of(a, m), c, m], np.uint64), out)
            self._skip(count)
        else:
            bits = self.resolution.bits
            out[:] = [((state := (a * state + c) % m) << bits) // m for _ in range(count)]
            self._state = state
        return out

    def _skip(self, count: int) -> None:
        a, c, m = self._a, self._c, self._m
        while count:
            if count & 1:
                self._state = (a * self._state + c) % m
            a, c, count = a * a % m, (a + 1) * c % m, count >> 1

    @property
    def _jump_distance(self) -> int:
        return golden_section(self._lattice_modulus())

    def get_state(self) -> int:
        return self._state

    def set_state(self, state: int) -> None:
        self._state = integer_parameter("the state", state, 0, self._m - 1)

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        from rngbattery_builtin.generators.theory.lattice import MAX_DIMENSION, spectral_table
        from rngbattery_builtin.generators.theory.lcg_period import lcg_period

        a, c, m, states = self._a, self._c, self._m, [self._state]
        for _ in range(MAX_DIMENSION):
            states.append((a * states[-1] + c) % m)
        return {
            "state_bits": (m - 1).bit_length(),
            **lcg_period(a, c, m, self._state, thorough),
            "spectral": spectral_table([([a], self._lattice_modulus())], m, states),
        }

    def _lattice_modulus(self) -> int:
        """With c = 0 and m = 2^e, a cycle holds at most a quarter of the residues."""
        return self._m // 4 if self._is_binary and self._c == 0 and self._m >= 8 else self._m


class _Preset(Lcg):
    a: ClassVar[int]
    c: ClassVar[int] = 0
    m: ClassVar[int]

    def __init__(self, seed: int) -> None:
        super().__init__(seed, self.a, self.m, self.c)


class _BinaryPreset(_Preset):
    def __init__(self, seed: int, bits: int | None = None) -> None:
        super().__init__(seed)
        self.resolution = self._resolution(bits)


class Lcg69069(_BinaryPreset):
    name = "lcg69069"
    description = "LCG with a=69069, c=23606797, m=2^32"
    a, c, m = 69069, 23606797, 2**32


class Minstd(_Preset):
    name = "minstd"
    description = "the minimal standard LCG: a=16807, m=2^31-1"
    a, m = 16807, 2**31 - 1


class Minstd48271(_Preset):
    name = "minstd48271"
    description = "the revised minimal standard LCG: a=48271, m=2^31-1"
    a, m = 48271, 2**31 - 1


class Randu(_BinaryPreset):
    name = "randu"
    description = "IBM's notorious LCG: a=65539, m=2^31"
    a, m = 65539, 2**31


class Drand48(_BinaryPreset):
    name = "drand48"
    description = "the 48-bit LCG of POSIX and Java; all 48 bits"
    a, c, m = 25214903917, 11, 2**48


class Mmix(_BinaryPreset):
    name = "mmix"
    description = "Knuth's 64-bit LCG; all 64 bits"
    a, c, m = 6364136223846793005, 1442695040888963407, 2**64


class Lehmer128(_BinaryPreset):
    name = "lehmer128"
    description = "multiplicative LCG modulo 2^128; the top 64 bits"
    a, m = 0xDA942042E4DD58B5, 2**128
