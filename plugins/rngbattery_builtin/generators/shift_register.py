"""Feedback shift registers: word-wise (GFSR) and bit-wise (Tausworthe)."""

import math
from typing import Any

import numpy as np

from rngbattery.plugin import Resolution, integer_parameter, kernel
from rngbattery_builtin.generators.base import golden_section, word_type
from rngbattery_builtin.generators.recurrence import Recurrence, distinct_lags

_MAX_STEP = 4096
_BITS_AT_ONCE = 2**24  # Bounds the memory that a long step takes.


@kernel
def _fill_xor(taps: np.ndarray, sequence: np.ndarray) -> None:
    """`taps` are unsigned, longest first, which spares numba its check for negative indices."""
    longest, second = taps[0], taps[1]
    for n in range(longest, np.uint64(sequence.size)):
        value = sequence[n - longest] ^ sequence[n - second]
        for tap in range(2, taps.size):
            value ^= sequence[n - taps[tap]]
        sequence[n] = value


@kernel
def _cut_words(packed: np.ndarray, start: int, step: int, bits: int, out: np.ndarray) -> None:
    for i in range(out.size):
        position = start + i * step
        index, offset = position >> 6, np.uint64(position & 63)
        following = packed[index + 1] >> np.uint64(1) >> (np.uint64(63) - offset)
        out[i] = (packed[index] << offset | following) >> np.uint64(64 - bits)


class _XorRecurrence(Recurrence):
    def __init__(self, seed: int, taps: object, state: object, width: int) -> None:
        super().__init__(seed)
        self._taps = distinct_lags("taps", taps)
        self._order, self._width = self._taps[0], width
        self._start(state, self._order, 2**width)

    def _is_sound(self, state: list[int]) -> bool:
        """A linear relation among the bits of every word of the state would hold for ever."""
        basis: list[int] = []
        for word in state:
            for other in basis:
                word = min(word, word ^ other)
            if word:
                basis.append(word)
            if len(basis) == min(self._order, self._width):
                return True
        return False

    def _fill(self, sequence: np.ndarray) -> None:
        _fill_xor(np.array(self._taps, np.uint64), sequence)

    def _polynomial(self) -> Any:
        from rngbattery_builtin.generators.theory.polynomials import characteristic_polynomial

        return characteristic_polynomial(dict.fromkeys(self._taps, 1), 2)

    def _skip(self, count: int) -> None:
        from rngbattery_builtin.generators.theory.polynomials import xor_window_after

        sequence = self._continued(self._order)
        self._window = xor_window_after(count, self._polynomial(), sequence, self._order)

    @property
    def _jump_distance(self) -> int:
        return golden_section(2**self._order - 1)

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        from rngbattery_builtin.generators.theory.linear_period import binary_period

        words = self._continued(self._order).tolist()
        return {
            "state_bits": self._order * self._width,
            **binary_period(self._polynomial(), words, thorough),
        }


class Gfsr(_XorRecurrence):
    name = "gfsr"
    description = "generalized feedback shift register: x[n] = xor of x[n - tap]"

    def __init__(self, seed: int, taps: object, bits: int = 32, state: object = None) -> None:
        self.resolution = Resolution.of_bits(bits)
        super().__init__(seed, taps, state, self.resolution.bits)


class R250(Gfsr):
    name = "r250"
    description = "Kirkpatrick and Stoll's GFSR: x[n] = x[n-103] xor x[n-250]"

    def __init__(self, seed: int) -> None:
        super().__init__(seed, (250, 103))


class Lfsr(_XorRecurrence):
    """Output i is the `bits` bits from bit i * step after the initial ones, highest first."""

    name = "lfsr"
    description = "Tausworthe's shift register: bit[n] = xor of bit[n - tap], cut into words"

    def __init__(
        self, seed: int, taps: object, step: int | None = None, bits: int = 32, state: object = None
    ) -> None:
        super().__init__(seed, taps, state, 1)
        self.resolution = Resolution.of_bits(bits)
        self._step = integer_parameter("step", bits if step is None else step, 1, _MAX_STEP)

    def read(self, count: int) -> np.ndarray:
        out = np.empty(count, word_type(self.resolution.size - 1))
        at_once = _BITS_AT_ONCE // self._step
        for start in range(0, count, at_once):
            self._read_into(out[start : start + at_once])
        return out

    def _read_into(self, out: np.ndarray) -> None:
        # Over GF(2), f(x)^64 = f(x^64): the bits, packed 64 to a word, obey the same taps.
        order, moved = self._order, out.size * self._step
        packed = np.empty(order + moved // 64 + 3, np.uint64)
        packed[:order] = np.packbits(self._continued(63 * order)).view(">u8")
        self._fill(packed)
        _cut_words(packed, order, self._step, self.resolution.bits, out)
        last = packed[moved // 64 : (moved + order) // 64 + 1].astype(">u8").view(np.uint8)
        self._window[:] = np.unpackbits(last)[moved % 64 :][:order]

    def _skip(self, count: int) -> None:
        super()._skip(count * self._step)

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        facts = super().inspect(thorough)
        if facts["period"] is not None:
            facts["period"] //= math.gcd(facts["period"], self._step)
        if (shared := math.gcd(self._step, 2**self._order - 1)) > 1:
            broken = (
                f"the step must be coprime to 2^{self._order} - 1, but both are divisible "
                f"by {shared}"
            )
            facts["full_period"] = False
            facts["broken_conditions"] = [*(facts["broken_conditions"] or []), broken]
        return facts
