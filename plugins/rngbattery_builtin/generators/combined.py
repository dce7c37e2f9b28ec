"""Generators that combine several simpler ones."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Resolution, kernel
from rngbattery_builtin.generators.base import (
    Skippable,
    golden_section,
    initial_values,
    integer_list,
    word_type,
)
from rngbattery_builtin.generators.lcg import Lcg
from rngbattery_builtin.generators.mrg import LinearRecurrence, terms_of
from rngbattery_builtin.generators.xorshift import Xorshift

_MAX_PARTS = 8
_M1, _M2 = 2**32 - 209, 2**32 - 22853


def _with_remainders(remainders: Sequence[int], moduli: Sequence[int]) -> int:
    whole = math.prod(moduli)
    pairs = zip(remainders, moduli, strict=True)
    return sum(r * (whole // m) * pow(whole // m, -1, m) for r, m in pairs) % whole


def _one_for_each(name: str, value: object, count: int) -> Sequence[object]:
    if value is None:
        return [None] * count
    if not isinstance(value, tuple | list) or len(value) != count:
        raise UsageError(f"{name} must hold one entry for each of the {count} components")
    return value


class _Combination(Skippable):
    _parts: Sequence[Skippable]

    def _skip(self, count: int) -> None:
        for part in self._parts:
            part.advance(count)

    def get_state(self) -> list[object]:
        return [part.get_state() for part in self._parts]

    def set_state(self, state: Sequence[object]) -> None:
        for part, own in zip(self._parts, state, strict=True):
            part.set_state(own)


class _Component(LinearRecurrence):
    name = "a component"


class CombinedMrg(_Combination):
    """(x1 - x2 + x3 ...) mod m1, from 1 to m1: as L'Ecuyer has it, m1 stands for 0."""

    name = "cmrg"
    description = "combined MRGs or multiplicative LCGs: (x1 - x2 + ...) mod m1"
    _parts: Sequence[LinearRecurrence]

    def __init__(self, seed: int, a: object, m: object, state: object = None) -> None:
        super().__init__(seed)
        self._moduli = moduli = integer_list("m", m, 2, 2**63)
        if not 2 <= len(moduli) <= _MAX_PARTS or math.lcm(*moduli) != math.prod(moduli):
            raise UsageError(f"m must list from 2 to {_MAX_PARTS} moduli that share no factor")
        multipliers = _one_for_each("a", a, len(moduli))
        states = _one_for_each("state", state, len(moduli))
        self._parts = [
            _Component(seed, terms_of(multipliers[i]), modulus, states[i], i)
            for i, modulus in enumerate(moduli)
        ]
        self.resolution = Resolution.of_range(1, moduli[0])

    def read(self, count: int) -> np.ndarray:
        m1 = np.uint64(self._moduli[0])
        total = np.full(count, m1 - np.uint64(1))  # One less, so that 0 ends up as m1.
        for index, part in enumerate(self._parts):
            values = part.read(count)
            values = values % m1 if part.m > m1 else values
            total += m1 - values if index % 2 else values
            np.minimum(total, total - m1, out=total)  # Below m1, the difference wraps around.
        return (total + np.uint64(1)).astype(word_type(self._moduli[0]), copy=False)

    @property
    def _jump_distance(self) -> int:
        return golden_section(math.lcm(*(part.m**part.order - 1 for part in self._parts)))

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        from rngbattery_builtin.generators.theory.lattice import spectral_table
        from rngbattery_builtin.generators.theory.linear_period import combine

        facts = [part.period_facts(thorough) for part in self._parts]
        return {
            "state_bits": sum(own["state_bits"] for own in facts),
            **combine(facts),
            "spectral": spectral_table([part.lattice() for part in self._parts]),
            "notes": [
                "The lattice is that of (x1/m1 - x2/m2 ...) mod 1, which the output follows "
                "closely when the moduli are near each other."
            ],
        }


@kernel
def _fill_mrg32k3a(state: np.ndarray, out: np.ndarray) -> None:
    """Constant moduli let the compiler replace both divisions."""
    m1, m2 = np.uint64(_M1), np.uint64(_M2)
    x0, x1, x2, y0, y1, y2 = state[0], state[1], state[2], state[3], state[4], state[5]
    for i in range(out.size):
        x0, x1, x2 = x1, x2, (np.uint64(1403580) * x1 + np.uint64(810728) * (m1 - x0)) % m1
        y0, y1, y2 = y1, y2, (np.uint64(527612) * y2 + np.uint64(1370589) * (m2 - y0)) % m2
        out[i] = x2 - y2 + m1 * np.uint64(x2 <= y2)
    state[0], state[1], state[2], state[3], state[4], state[5] = x0, x1, x2, y0, y1, y2


class Mrg32k3a(CombinedMrg):
    name = "mrg32k3a"
    description = "L'Ecuyer's combination of two MRGs of order 3"
    _jump_distance = 2**127  # That of RngStreams.

    def __init__(self, seed: int, state: object = None) -> None:
        if state is not None:
            if not isinstance(state, tuple | list) or len(state) != 6:
                raise UsageError("the state of mrg32k3a is a list of 6 values")
            state = state[:3], state[3:]
        multipliers = (0, 1403580, -810728), (527612, 0, -1370589)
        super().__init__(seed, multipliers, (_M1, _M2), state)

    def read(self, count: int) -> np.ndarray:
        state = np.concatenate([part.get_state() for part in self._parts], dtype=np.uint64)
        out = np.empty(count, np.uint32)
        _fill_mrg32k3a(state, out)
        self.set_state([state[:3], state[3:]])
        return out


class WichmannHill(Lcg):
    """(x/30269 + y/30307 + z/30323) mod 1, exactly: its numerator is itself an LCG."""

    name = "wichmann_hill"
    description = "Wichmann and Hill's sum of three small LCGs"
    _MULTIPLIERS, _MODULI = (171, 172, 170), (30269, 30307, 30323)
    _jump_distance = golden_section(math.lcm(*(m - 1 for m in _MODULI)))

    def __init__(self, seed: int, state: object = None) -> None:
        whole, states = math.prod(self._MODULI), _one_for_each("state", state, 3)
        numerator = sum(
            initial_values(_Component.name, seed, states[i], 1, m, i)[0] * (whole // m)
            for i, m in enumerate(self._MODULI)
        )
        super().__init__(numerator, _with_remainders(self._MULTIPLIERS, self._MODULI), whole)
        self.seed = seed

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        facts = super().inspect(thorough)
        # As for other combinations, full means that each component has its full period.
        return facts | {"full_period": not facts["broken_conditions"], "notes": []}


class SuperDuper(_Combination):
    """The version of Reeds and others, which R has: 69069 x mod 2^32, xor a shift register."""

    name = "super_duper"
    description = "Marsaglia's Super-Duper: an LCG xor a shift register"
    resolution = Resolution.of_bits(32)
    _jump_distance = golden_section(2**30 * (2**21 - 1) * (2**11 - 1))

    def __init__(self, seed: int, state: object = None) -> None:
        super().__init__(seed)
        register, congruential = initial_values(self.name, seed, state, 2, 2**32)
        # A register of zeros would be stuck, and an even state shortens the LCG's period.
        self._parts = (
            Xorshift(register or 1, 32, (15, 17), "right"),
            Lcg(congruential | 1, 69069, 2**32),
        )

    def read(self, count: int) -> np.ndarray:
        return self._parts[0].read(count) ^ self._parts[1].read(count)

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        from rngbattery_builtin.generators.theory.linear_period import combine

        return {"state_bits": 64, **combine([part.inspect(thorough) for part in self._parts])}
