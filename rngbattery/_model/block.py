"""A block of the stream, in the forms that tests ask for."""

import zlib
from typing import NamedTuple

import numpy as np

from rngbattery._model.dither import cell_points, dithered_words
from rngbattery._model.resolution import Resolution


class Reading(NamedTuple):
    """The bits of a block, cut into words of `bits` bits."""

    words: np.ndarray
    bits: int


def _read_only(array: np.ndarray) -> np.ndarray:
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


class Block:
    """Consecutive values of a source. All arrays are read-only, since tests share them.

    `values` are integers counted from zero, of type `resolution.dtype`. Under a law (`--dist`)
    they are the draws themselves, `resolution` is None, and there are no other forms.
    `start` is the index of the first value in the stream.
    """

    def __init__(self, values: np.ndarray, resolution: Resolution | None, start: int = 0) -> None:
        self.values = _read_only(values)
        self.resolution = resolution
        self.start = start
        self._words: np.ndarray | None = None
        self._uniforms: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.values)

    def head(self, count: int) -> "Block":
        """The first `count` values, as a block."""
        if count >= len(self):
            return self
        return Block(self.values[:count], self.resolution, self.start)

    @property
    def bits(self) -> int:
        """The bits in each of `words`: from 16 to 64."""
        return self._declared().word_bits

    @property
    def words(self) -> np.ndarray:
        """Words of `bits` uniform bits, as uint32 or, above 32 bits, uint64.

        Values of 16 bits or fewer are gathered first, the earliest in the lowest digit. Single
        bits fill each byte from its top. Values that do not fill a last word are left out.
        """
        if self._words is None:
            dtype = np.uint32 if self.bits <= 32 else np.uint64
            self._words = _read_only(self._make_words().astype(dtype, copy=False))
        return self._words

    @property
    def readings(self) -> tuple[Reading, ...]:
        """`words`, and for a full byte stream also the other of the 32- and 64-bit cuts.

        A capture does not tell its word size, and 64-bit words are often two 32-bit outputs.
        """
        native = Reading(self.words, self.bits)
        if not self._declared().is_power_of_two or self.bits not in (32, 64):
            return (native,)
        if self.bits == 64:
            return native, Reading(self.words.view(np.uint32), 32)
        return native, Reading(self.words[: self.words.size & -2].view(np.uint64), 64)

    @property
    def uniforms(self) -> np.ndarray:
        """One float64 for each value, uniform on (0, 1) at any resolution, never 0 or 1."""
        if self._uniforms is None:
            points = cell_points(self.values, self._declared().size, self._noise_key())
            self._uniforms = _read_only(points)
        return self._uniforms

    def _declared(self) -> Resolution:
        if self.resolution is None:
            raise TypeError("draws under a law have values only: no words and no uniforms")
        return self.resolution

    def _noise_key(self) -> int:
        # Keyed by the data too, so that different runs do not share one noise sequence.
        return self.start << 32 | zlib.crc32(self.values[:256].tobytes())

    def _make_words(self) -> np.ndarray:
        resolution = self._declared()
        group = resolution.values_per_word
        words = self.values[: len(self) - len(self) % group]
        if resolution.size == 2:
            return np.packbits(words).view("<u4")
        if resolution.size in (2**8, 2**16):
            return words.view("<u4")
        if group > 1:
            digits, words = words, np.zeros(words.size // group, np.uint32)
            for place in range(group):
                words += digits[place::group] * np.uint32(resolution.size**place)
        if resolution.is_power_of_two:
            return words
        return dithered_words(words, resolution.size**group, self._noise_key())
