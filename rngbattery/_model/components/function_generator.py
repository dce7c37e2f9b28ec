"""A generator from a seed, a transition function and an output function."""

from collections.abc import Callable
from typing import Any, Generic, SupportsInt, TypeVar, overload

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._model.components.generator import Generator
from rngbattery._model.resolution import Resolution

State = TypeVar("State")


class _FunctionGenerator(Generator, Generic[State]):
    initial_state: Callable[[int], State]
    transition: Callable[[State], State]
    output: Callable[[State], SupportsInt]

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._state = self.initial_state(seed)

    def read(self, count: int) -> np.ndarray:
        state, transition, output = self._state, self.transition, self.output
        outputs = [output(state := transition(state)) for _ in range(count)]
        self._state = state
        return np.array(outputs, np.uint64)


@overload
def function_generator(
    name: str,
    transition: Callable[[int], int],
    output: Callable[[int], SupportsInt] = ...,
    *,
    bits: int | None = ...,
    modulus: int | None = ...,
    description: str = ...,
) -> type[Generator]: ...
@overload
def function_generator(
    name: str,
    transition: Callable[[State], State],
    output: Callable[[State], SupportsInt] = ...,
    *,
    initial_state: Callable[[int], State],
    bits: int | None = ...,
    modulus: int | None = ...,
    description: str = ...,
) -> type[Generator]: ...
def function_generator(
    name: str,
    transition: Callable[[Any], Any],
    output: Callable[[Any], SupportsInt] = int,
    *,
    initial_state: Callable[[int], Any] = int,
    bits: int | None = None,
    modulus: int | None = None,
    description: str = "",
) -> type[Generator]:
    """A generator class that starts from `initial_state(seed)`, by default the seed itself.

    Each step sets `state = transition(state)` and gives `output(state)`, an integer of `bits`
    bits or below `modulus`. It runs at Python's speed.
    """
    if (bits is None) == (modulus is None):
        raise UsageError("give the range of the outputs as either bits or modulus")
    members = {
        "name": name,
        "description": description,
        "resolution": Resolution(modulus or 0) if bits is None else Resolution.of_bits(bits),
        "initial_state": staticmethod(initial_state),
        "transition": staticmethod(transition),
        "output": staticmethod(output),
    }
    return type(name, (_FunctionGenerator,), members)
