"""Multiple recursive generators: x[n] = (a[1] x[n-1] + ... + a[k] x[n-k]) mod m."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Resolution, integer_parameter, kernel
from rngbattery_builtin.generators.base import golden_section, integer_list
from rngbattery_builtin.generators.modular import multiply_add, ratio_of
from rngbattery_builtin.generators.recurrence import Recurrence, distinct_lags

_SIGNS = {"add": 1, "subtract": -1}


@kernel
def _fill_any_modulus(terms: np.ndarray, m: np.uint64, sequence: np.ndarray) -> None:
    """A row of `terms` is a lag, its multiplier and that one's ratio. The longest lag is first."""
    for n in range(terms[0, 0], np.uint64(sequence.size)):
        total = np.uint64(0)
        for i in range(terms.shape[0]):
            earlier = np.uint64(sequence[n - terms[i, 0]])
            total = multiply_add(terms[i, 1], terms[i, 2], earlier, total, m)
        sequence[n] = total


@kernel
def _fill_power_of_two(terms: np.ndarray, mask: np.uint64, sequence: np.ndarray) -> None:
    for n in range(terms[0, 0], np.uint64(sequence.size)):
        total = np.uint64(0)
        for i in range(terms.shape[0]):
            total += terms[i, 1] * sequence[n - terms[i, 0]]
        sequence[n] = total & mask


class LinearRecurrence(Recurrence):
    """x[n] = sum of terms[lag] x[n - lag] mod m. Also one `part` of a combined generator."""

    def __init__(
        self, seed: int, terms: Mapping[int, int], m: int, state: object, part: int = 0
    ) -> None:
        super().__init__(seed)
        self.m, self.resolution = m, Resolution(m)
        self.terms = {lag: terms[lag] % m for lag in sorted(terms, reverse=True) if terms[lag] % m}
        if max(terms) not in self.terms:
            raise UsageError(f"the last multiplier must not be 0 modulo {m}: it sets the order")
        self.order = max(terms)
        rows = [(lag, a, ratio_of(a, m)) for lag, a in self.terms.items()]
        self._table = np.array(rows, np.uint64)
        self._start(state, self.order, m, part)

    def _fill(self, sequence: np.ndarray) -> None:
        if self.resolution.is_power_of_two:
            _fill_power_of_two(self._table, np.uint64(self.m - 1), sequence)
        else:
            _fill_any_modulus(self._table, np.uint64(self.m), sequence)

    def _first_values(self) -> list[int]:
        """The window and as many values again, with no kernel to load or compile."""
        values = self._window.tolist()
        for _ in range(self.order):
            values.append(sum(a * values[-lag] for lag, a in self.terms.items()) % self.m)
        return values

    def _skip(self, count: int) -> None:
        from rngbattery_builtin.generators.theory import polynomials

        recurrence = polynomials.characteristic_polynomial(self.terms, self.m)
        self.set_state(polynomials.window_after(count, recurrence, self._first_values()))

    @property
    def _jump_distance(self) -> int:
        # Modulo 2^e, the lowest bit has the shortest period.
        return golden_section((2 if self.resolution.is_power_of_two else self.m) ** self.order)

    def lattice(self) -> tuple[list[int], int]:
        return [self.terms.get(lag, 0) for lag in range(1, self.order + 1)], self.m

    def period_facts(self, thorough: bool) -> dict[str, Any]:
        from rngbattery_builtin.generators.theory.linear_period import mrg_period

        return {
            "state_bits": self.order * (self.m - 1).bit_length(),
            **mrg_period(self.terms, self.m, self._first_values(), thorough),
        }

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        from rngbattery_builtin.generators.theory.lattice import spectral_table

        return self.period_facts(thorough) | {"spectral": spectral_table([self.lattice()])}


def terms_of(a: object) -> dict[int, int]:
    return dict(enumerate(integer_list("a", a, -(2**64), 2**64), 1))


class Mrg(LinearRecurrence):
    name = "mrg"
    description = "multiple recursive: x[n] = (a1 x[n-1] + ... + ak x[n-k]) mod m"

    def __init__(self, seed: int, a: object, m: int, state: object = None) -> None:
        super().__init__(seed, terms_of(a), integer_parameter("m", m, 2, 2**64), state)


class LaggedFibonacci(LinearRecurrence):
    name = "lagfib"
    description = "lagged Fibonacci: x[n] = x[n - long lag] +/- x[n - short lag] mod 2^bits"

    def __init__(
        self,
        seed: int,
        lags: object = (100, 37),
        op: str = "add",
        bits: int = 32,
        state: object = None,
    ) -> None:
        if op not in _SIGNS:
            raise UsageError(f"op must be add or subtract, not {op!r}. For xor, use gfsr.")
        longest, *shorter = distinct_lags("lags", lags)
        terms = {longest: 1} | dict.fromkeys(shorter, _SIGNS[op])
        super().__init__(seed, terms, Resolution.of_bits(bits).size, state)


class KnuthLaggedFibonacci(LaggedFibonacci):
    name = "knuth_lagfib"
    description = "Knuth's lags: x[n] = (x[n-100] - x[n-37]) mod 2^30"

    def __init__(self, seed: int) -> None:
        super().__init__(seed, (100, 37), "subtract", 30)
