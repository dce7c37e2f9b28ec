"""The float types that draws may have been rounded to. NumPy has no bfloat16."""

from typing import NamedTuple

import numpy as np

from rngbattery.plugin import SourceInfo

_SINGLE_DIGITS = 9  # Text this short may have been printed from float32.


class FloatType(NamedTuple):
    name: str
    bits: int  # Of the fraction.
    tiny: float  # The smallest normal number.
    largest: float

    @property
    def epsilon(self) -> float:
        return 2.0**-self.bits

    @property
    def is_half(self) -> bool:
        """Such draws are computed in a wider type, and rounded once."""
        return self.bits < 16

    def in_steps(self, values: np.ndarray) -> np.ndarray:
        """Each value over the type's step there, which is whole if the type holds the value."""
        exponents = np.frexp(np.maximum(np.abs(values), self.tiny))[1]
        return np.where(
            np.abs(values) > self.largest, 0.5, np.ldexp(values, self.bits + 1 - exponents)
        )


BFLOAT16 = FloatType("bfloat16", 7, 2.0**-126, (2 - 2.0**-7) * 2.0**127)
FLOAT16 = FloatType("float16", 10, 2.0**-14, 65504.0)
FLOAT32 = FloatType("float32", 23, 2.0**-126, (2 - 2.0**-23) * 2.0**127)
FLOAT64 = FloatType("float64", 52, 2.0**-1022, (2 - 2.0**-52) * 2.0**1023)
FLOAT_TYPES = (BFLOAT16, FLOAT16, FLOAT32, FLOAT64)


def declared_type(source: SourceInfo) -> FloatType:
    """The coarser of the draws' own type and the one given as `precision`."""
    names = source.precision, source.dtype is not None and source.dtype.name
    return next((kind for kind in FLOAT_TYPES if kind.name in names), FLOAT64)


def is_short_text(source: SourceInfo) -> bool:
    places = source.digits if source.decimals is None else source.decimals
    return places is not None and places <= _SINGLE_DIGITS


def exact_fits(values: np.ndarray, kind: FloatType) -> tuple[np.ndarray, np.ndarray]:
    """Which float64 values the type holds, and which of those need its last bit.

    Whole numbers and other short values fit by accident, and leave that bit clear.
    """
    with np.errstate(invalid="ignore", over="ignore"):
        halves = kind.in_steps(values) / 2
        fractions = halves - np.floor(halves)
    return (fractions == 0) | (fractions == 0.5), fractions == 0.5


def precision_advice(kind: FloatType) -> str:
    return (
        f"If the draws are meant to be {kind.name}, say so with "
        f'precision="{kind.name}" (--precision {kind.name}).'
    )
