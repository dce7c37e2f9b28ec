"""The numbers or cells of a file as draws from a `Law`, of which each may be a row."""

import math

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._basics.units import counted
from rngbattery._model.components.law import Law
from rngbattery._model.source_info import SourceInfo
from rngbattery._sources.base import Source
from rngbattery._sources.data_source import printed_form
from rngbattery._sources.numbers import Numbers

_FIRST_NUMBERS = 2**16


class LawSource(Source):
    def __init__(self, numbers: Numbers, spec: str, law: Law, seed: int | None = None) -> None:
        self._numbers, self._shape, self._width = numbers, law.shape, math.prod(law.shape)
        first = numbers.peek(max(self._width, _FIRST_NUMBERS * numbers.printed))
        if not len(first):
            raise InputError(" ".join([f"{numbers.name} holds no numbers.", *numbers.notes()]))
        # A matrix may take several rows, and single values may share one.
        found = len(first) if len(first) < self._width else numbers.row_width or self._width
        fits = found in (1, self._width) or (len(law.shape) > 1 and found == law.shape[-1])
        if law.shape and (not fits or len(first) < self._width):
            raise InputError(
                f"the rows of {numbers.name} have {counted(found, 'value')}, and one "
                f"{law.noun} has {self._width:,}. Correct --dist, or choose them with --column."
            )
        self.finite, self.repeatable = numbers.finite, numbers.repeatable
        self.size = numbers.size and numbers.size // self._width
        self.reading = f"{numbers.form}; draws from a law"
        if law.shape:
            self.reading += f", {self._width:,} values to a {law.noun}"
        dtype, digits, decimals = numbers.dtype, None, None
        if law.cells == "text":
            dtype = np.dtype(object)
        elif numbers.printed and dtype.kind == "f" and law.cells == "floats":
            dtype, digits, decimals = printed_form(first)
        self.info = SourceInfo(spec, None, "sample", seed, law, dtype, digits, decimals)

    def read(self, count: int) -> np.ndarray:
        numbers = self._numbers.read(count * self._width)
        if left_over := len(numbers) % self._width:
            raise InputError(
                f"{self._numbers.name} ends with {counted(left_over, 'value')}, "
                f"where a whole draw has {self._width:,}"
            )
        if self.info.dtype == object and numbers.dtype != object:
            numbers = numbers.astype(str)
        return numbers.astype(self.info.dtype, copy=False).reshape(-1, *self._shape)

    def notes(self) -> list[str]:
        return self._numbers.notes()

    def misreadings(self) -> list[str]:
        return self._numbers.misreadings()

    def close(self) -> None:
        self._numbers.close()
