"""Marsaglia's xorshift, xoshiro256**, and the splitmix64 that seeds it."""

import functools
from typing import Any

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Resolution, integer_parameter, kernel
from rngbattery_builtin.generators.base import (
    Skippable,
    golden_section,
    initial_values,
    integer_list,
    stuck_at_zero,
    word_type,
)

_MARSAGLIA_SHIFTS = {32: (13, 17, 5), 64: (13, 7, 17)}
_GOLDEN_GAMMA = 0x9E3779B97F4A7C15


@kernel
def _fill_xorshift(state: np.uint64, shifts: np.ndarray, mask: np.uint64, out: np.ndarray) -> None:
    """Each row of `shifts` is a left and a right shift, one of them 0."""
    for i in range(out.size):
        for j in range(shifts.shape[0]):
            if shifts[j, 0]:
                state ^= (state << shifts[j, 0]) & mask
            else:
                state ^= state >> shifts[j, 1]
        out[i] = state


@kernel
def _fill_xoshiro(state: np.ndarray, out: np.ndarray) -> None:
    a, b, c, d = state[0], state[1], state[2], state[3]
    for i in range(out.size):
        scaled = b * np.uint64(5)
        out[i] = (scaled << np.uint64(7) | scaled >> np.uint64(57)) * np.uint64(9)
        mixed = b ^ d
        a, b, c = a ^ mixed, a ^ b ^ c, a ^ c ^ (b << np.uint64(17))
        d = mixed << np.uint64(45) | mixed >> np.uint64(19)
    state[0], state[1], state[2], state[3] = a, b, c, d


@kernel
def _fill_splitmix(state: np.uint64, out: np.ndarray) -> None:
    for i in range(out.size):
        state += np.uint64(_GOLDEN_GAMMA)
        z = (state ^ state >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ z >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
        out[i] = z ^ z >> np.uint64(31)


class _OneWord(Skippable):
    """The state is a word as wide as the outputs, and starts as the seed's low bits."""

    def __init__(self, seed: int, bits: int) -> None:
        super().__init__(seed)
        self.resolution = Resolution.of_bits(bits)
        self._state = seed % self.resolution.size

    @property
    def _jump_distance(self) -> int:
        return golden_section(self.resolution.size)

    def get_state(self) -> int:
        return self._state

    def set_state(self, state: int) -> None:
        self._state = integer_parameter("the state", state, 0, self.resolution.size - 1)


class Xorshift(_OneWord):
    """x ^= x << s or x >> s for each shift. The directions take turns, starting with `first`."""

    name = "xorshift"
    description = "Marsaglia's xorshift, with any word length and shifts"

    def __init__(
        self, seed: int, bits: int = 32, shifts: object = None, first: str = "left"
    ) -> None:
        super().__init__(seed, integer_parameter("bits", bits, 2, 64))
        bits = self.resolution.bits
        if first not in ("left", "right"):
            raise UsageError(f"first must be left or right, not {first!r}")
        if shifts is None and bits not in _MARSAGLIA_SHIFTS:
            raise UsageError(f"xorshift with {bits} bits needs shifts, such as shifts=[7,9,8]")
        sizes = integer_list(
            "shifts", _MARSAGLIA_SHIFTS[bits] if shifts is None else shifts, 1, bits - 1
        )
        self._shifts = np.zeros((len(sizes), 2), np.uint64)
        for turn, size in enumerate(sizes):
            self._shifts[turn, (turn + (first == "right")) % 2] = size
        if self._state == 0:
            raise stuck_at_zero(self.name, f"the seed must not be 0 modulo 2^{bits}")

    def _following(self, state: int, count: int) -> np.ndarray:
        mask = self.resolution.size - 1
        out = np.empty(count, word_type(mask))
        _fill_xorshift(np.uint64(state), self._shifts, np.uint64(mask), out)
        return out

    def read(self, count: int) -> np.ndarray:
        out = self._following(self._state, count)
        self._state = int(out[-1]) if count else self._state
        return out

    def _polynomial(self) -> Any:
        from rngbattery_builtin.generators.theory.polynomials import binary_map_polynomial

        images = [int(self._following(1 << bit, 1)[0]) for bit in range(self.resolution.bits)]
        return binary_map_polynomial(images)

    def _skip(self, count: int) -> None:
        from rngbattery_builtin.generators.theory.polynomials import xor_window_after

        states = self._following(self._state, self.resolution.bits)
        self._state = int(xor_window_after(count - 1, self._polynomial(), states, 1)[0])

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        from rngbattery_builtin.generators.theory.linear_period import binary_period

        bits = self.resolution.bits
        states = self._following(self._state, 2 * bits).tolist()
        return {"state_bits": bits, **binary_period(self._polynomial(), states, thorough)}


class Xorshift32(Xorshift):
    name = "xorshift32"
    description = "32-bit xorshift with shifts 13, 17, 5"

    def __init__(self, seed: int) -> None:
        super().__init__(seed, 32)


class Xorshift64(Xorshift):
    name = "xorshift64"
    description = "64-bit xorshift with shifts 13, 7, 17"

    def __init__(self, seed: int) -> None:
        super().__init__(seed, 64)


class SplitMix64(_OneWord):
    name = "splitmix64"
    description = "a 64-bit counter behind a strong hash"

    def __init__(self, seed: int) -> None:
        super().__init__(seed, 64)

    def read(self, count: int) -> np.ndarray:
        out = np.empty(count, np.uint64)
        _fill_splitmix(np.uint64(self._state), out)
        self._skip(count)
        return out

    def _skip(self, count: int) -> None:
        self._state = (self._state + int(count) * _GOLDEN_GAMMA) % 2**64

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        return {"state_bits": 64, "period": 2**64, "full_period": True}


def _xoshiro_states(state: np.ndarray, count: int) -> np.ndarray:
    """`state` and those after it, one to a row."""
    states, moving, ignored = np.empty((count, 4), np.uint64), state.copy(), np.empty(1, np.uint64)
    for row in states:
        row[:] = moving
        _fill_xoshiro(moving, ignored)
    return states


@functools.cache
def _xoshiro_polynomial() -> Any:
    from rngbattery_builtin.generators.theory.polynomials import minimal_polynomial

    return minimal_polynomial([(_xoshiro_states(np.ones(4, np.uint64), 512)[:, 0] & 1).tolist()], 2)


class Xoshiro256StarStar(Skippable):
    """Seeded as its authors advise: with four outputs of splitmix64."""

    name = "xoshiro256**"
    description = "Blackman and Vigna's scrambled 256-bit shift register"
    resolution = Resolution.of_bits(64)
    _jump_distance = 2**128

    def __init__(self, seed: int, state: object = None) -> None:
        super().__init__(seed)
        if state is None:
            self.set_state(SplitMix64(seed).read(4))
        else:
            self.set_state(initial_values(self.name, seed, state, 4, 2**64))

    def read(self, count: int) -> np.ndarray:
        out = np.empty(count, np.uint64)
        _fill_xoshiro(self._state, out)
        return out

    def _skip(self, count: int) -> None:
        from rngbattery_builtin.generators.theory.polynomials import xor_window_after

        states = _xoshiro_states(self._state, 256)
        self.set_state(xor_window_after(count, _xoshiro_polynomial(), states, 1))

    def get_state(self) -> np.ndarray:
        return self._state.copy()

    def set_state(self, state: np.ndarray | list[int]) -> None:
        self._state = np.array(state, np.uint64).reshape(4)

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        return {"state_bits": 256, "period": 2**256 - 1, "full_period": True}


class Xoshiro256ss(Xoshiro256StarStar):
    name = "xoshiro256ss"
    description = "xoshiro256**, under a name that needs no quotes in a shell"
