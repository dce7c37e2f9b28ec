"""How many values a source can give, and how they are gathered into words."""

import functools
from dataclasses import dataclass

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._basics.specs import integer_parameter


@dataclass(frozen=True)
class Resolution:
    """A perfect source is uniform on the `size` integers that start at `low`."""

    size: int
    low: int = 0

    def __post_init__(self) -> None:
        if not 2 <= self.size <= 2**64:
            raise UsageError(f"a source must have from 2 to 2^64 possible values, not {self.size}")

    @classmethod
    def of_bits(cls, bits: int) -> "Resolution":
        return cls(1 << integer_parameter("bits", bits, 1, 64))

    @classmethod
    def of_range(cls, low: int, high: int) -> "Resolution":
        """The integers from `low` to `high`, both included."""
        return cls(int(high) - int(low) + 1, int(low))

    @property
    def bits(self) -> int:
        """The whole bits that one value holds."""
        return self.size.bit_length() - 1

    @property
    def is_power_of_two(self) -> bool:
        return self.size == 1 << self.bits

    @property
    def dtype(self) -> np.dtype:
        """The narrowest unsigned type for a value counted from zero."""
        return np.min_scalar_type(self.size - 1)

    @functools.cached_property
    def values_per_word(self) -> int:
        """Narrow values are gathered, as digits, into words of up to 32 bits."""
        count = 1
        while self.size ** (count + 1) <= 2**32:
            count += 1
        return count

    @property
    def word_bits(self) -> int:
        """The uniform bits in each of `Block.words`: from 16 to 64."""
        return int(self.size**self.values_per_word).bit_length() - 1

    def __str__(self) -> str:
        if self.is_power_of_two and self.low == 0:
            return "single bits" if self.bits == 1 else f"{self.bits}-bit values"
        return f"integers from {self.low} to {self.low + self.size - 1}"
