"""Functions and iterators that give numbers."""

import inspect
import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from rngbattery._basics.errors import BatteryError, InputError, UsageError, describe_exception
from rngbattery._model.resolution import Resolution
from rngbattery._sources.container.byte_input import ByteInput
from rngbattery._sources.numbers import PiecewiseNumbers, describe_type, working_type
from rngbattery._sources.objects.arrays import as_array

# Fixed, since what a sampler gives may depend on how its draws are cut into calls.
CALL_SIZE = 2**16

Draw = Callable[[int], Any]


def guarded(function: Callable[..., Any], name: str) -> Callable[..., Any]:
    """`function`, with anything that it raises turned into one message."""

    def call(*args: Any, **keywords: Any) -> Any:
        try:
            return function(*args, **keywords)
        except BatteryError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(f"{name} raised {describe_exception(error)}") from error

    return call


def parameters_of(function: Callable[..., Any]) -> list[inspect.Parameter] | None:
    """None where a compiled function does not tell."""
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return None


def takes_generator(function: Callable[..., Any]) -> bool:
    """Whether it is f(rng, size)."""
    parameters = parameters_of(function) or []
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    if len(positional) < 2:
        return False
    first, second = positional[:2]
    return first.name == "rng" or (second.default is second.empty and first.name != "size")


def as_draw(function: Callable[..., Any], name: str, rng: np.random.Generator | None) -> Draw:
    """f(size), from f(size), f(rng, size), f(..., size=...), or an f() that gives one number."""
    parameters = parameters_of(function)
    named = {p.name: p for p in parameters or () if p.kind is not p.POSITIONAL_ONLY}
    required = [
        p.name
        for p in parameters or ()
        if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    ]
    if len(required) > (1 if rng is None else 2):
        raise UsageError(f"{name} takes ({', '.join(required)}), not (size) or (rng, size)")
    if rng is not None:
        if "size" in named:
            return lambda size: function(rng, size=size)
        return lambda size: function(rng, size)
    if parameters == []:
        return lambda size: [function() for _ in range(size)]
    passes_on = not required and any(p.kind is p.VAR_KEYWORD for p in named.values())
    if "size" in named or (passes_on and getattr(function, "__name__", "") == "rvs"):
        return lambda size: function(size=size)
    return function


def from_iterator(items: Iterator[object], name: str) -> "DrawnNumbers":
    def draw(size: int) -> list[object]:
        return list(itertools.islice(items, size))

    return DrawnNumbers(guarded(draw, name), name, "iterator", may_end=True)


class DrawnNumbers(PiecewiseNumbers):
    def __init__(
        self, draw: Draw, name: str, origin: str, *, first: object = None, may_end: bool = False
    ) -> None:
        super().__init__(ByteInput(None, name))
        self._draw, self._may_end = draw, may_end
        piece = self._checked(draw(CALL_SIZE) if first is None else first)
        self.dtype = working_type(piece.dtype, name)
        self.resolution = Resolution(2) if piece.dtype.kind == "b" else None
        self.form = f"{origin} that gives {describe_type(piece.dtype)}"
        self.hold(piece.astype(self.dtype))

    def next_piece(self) -> np.ndarray | None:
        piece = self._checked(self._draw(CALL_SIZE))
        if not len(piece):
            return None
        working_type(piece.dtype, self.name)
        with np.errstate(invalid="ignore", over="ignore"):
            converted = piece.astype(self.dtype)  # A copy: the function may reuse its array.
        if piece.dtype != self.dtype and not np.array_equal(converted, piece):
            raise InputError(f"{self.name} gave {self.dtype} at first, and then {piece.dtype}")
        return converted

    def _checked(self, result: object) -> np.ndarray:
        piece = as_array(result, f"the result of {self.name}")
        if piece.size != CALL_SIZE and not self._may_end:
            found = f"{piece.size:,}" if piece.ndim else f"one {type(result).__name__}"
            raise InputError(f"{self.name} was asked for {CALL_SIZE:,} numbers, and gave {found}")
        return piece.ravel()


class DrawnBytes:
    """A file over a function such as os.urandom."""

    def __init__(self, draw: Draw, name: str, first: bytes) -> None:
        self._draw, self._name, self._held = draw, name, bytes(first)

    def read(self, count: int) -> bytes:
        if not self._held:
            self._held = self._draw(CALL_SIZE)
            if not isinstance(self._held, bytes | bytearray):
                raise InputError(f"{self._name} gave bytes at first, and then something else")
        data, self._held = self._held[:count], self._held[count:]
        return data
