"""The base of generators whose state is the last few values of a sequence."""

from abc import abstractmethod

import numpy as np

from rngbattery import UsageError
from rngbattery_builtin.generators.base import (
    MAX_ORDER,
    Skippable,
    drawn_states,
    initial_values,
    integer_list,
    word_type,
)


def distinct_lags(name: str, value: object) -> list[int]:
    """The lags of a recurrence, longest first."""
    lags = integer_list(name, value, 1, MAX_ORDER)
    if len(set(lags)) < max(len(lags), 2):
        raise UsageError(f"{name} must be two or more different lags, such as {name}=[31,3]")
    return sorted(lags, reverse=True)


class Recurrence(Skippable):
    """`_window` holds the last values, oldest first. The first output is the next value."""

    def _start(self, state: object, order: int, modulus: int, part: int = 0) -> None:
        # The low bits of hashed values follow a pattern, which only an odd factor would mix away.
        if state is None and order > 1 and (modulus.bit_count() == 1 or modulus % 2**16 == 0):
            values = next(filter(self._is_sound, drawn_states(self.seed, order, modulus, part)))
        else:
            values = initial_values(self.name, self.seed, state, order, modulus, part)
        self._window = np.array(values, word_type(modulus - 1))

    def _is_sound(self, state: list[int]) -> bool:
        """Whether a seed may give this state."""
        return True

    @abstractmethod
    def _fill(self, sequence: np.ndarray) -> None:
        """Continue a sequence that begins with the window."""

    def _continued(self, count: int) -> np.ndarray:
        """The window and the `count` values after it. The state stays as it is."""
        sequence = np.empty(self._window.size + count, self._window.dtype)
        sequence[: self._window.size] = self._window
        self._fill(sequence)
        return sequence

    def read(self, count: int) -> np.ndarray:
        sequence = self._continued(count)
        self._window = sequence[count:].copy()
        return sequence[self._window.size :]

    def get_state(self) -> np.ndarray:
        return self._window.copy()

    def set_state(self, state: np.ndarray | list[int]) -> None:
        self._window = np.array(state, self._window.dtype).reshape(self._window.shape)
