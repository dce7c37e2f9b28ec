"""Keeping a guessed range from failing a sound source.

The tests take values to be uniform on the guessed range. A sound source is only known to be
uniform on the *core*: the part of that range which its numbers have been seen to span. So sound
noise replaces each number outside the core, and supplies the rest of the range at its proper rate.
The result is exactly uniform wherever the true ends lie, and a flaw within the core stays in it.

Noise can hide a generator's algebra, so the core extends to a guessed end for as long as the gap
up to that end is too small for a test to notice. A right guess then leaves the numbers untouched.
"""

import math
import zlib
from dataclasses import dataclass

import numpy as np

from rngbattery._basics.units import counted
from rngbattery._model.resolution import Resolution

# Tests count each end value by itself. Missing one that was due this often has p = 0.1.
_DUE_AT_END = 3
_FINE = 256
_CONSTANT_BITS = 21  # A step that is written with 7 digits gives its grid's size to this many bits.


@dataclass
class Observed:
    """What the numbers so far have shown. A checkpoint stores it."""

    least: int
    most: int
    ahead: int  # Numbers that were looked at to make the guess.
    later: int = 0  # Those that were read after them. A jump leaves some unread.
    position: int = 0
    replaced: int = 0
    # Fractions only: how often 0 and 1 came.
    zeros: int = 0
    ones: int = 0

    @property
    def seen(self) -> int:
        return self.ahead + self.later


def unnoticeable(seen: int) -> float:
    """How many of `seen` numbers may be missing from the end of a range.

    Sound numbers leave a gap of log(seen) spacings somewhere, and the count in half of their range
    has a standard deviation of sqrt(seen) / 2.
    """
    return max(min(math.log(seen), math.sqrt(seen) / 4), 1.5)


class Guard:
    """`first` are the numbers behind the guess. Up to `excused` may be missing from any end."""

    def __init__(self, resolution: Resolution, first: np.ndarray, excused: float = 0) -> None:
        self.resolution = resolution
        self.low, self.high = resolution.low, resolution.low + resolution.size - 1
        self.observed = Observed(int(first.min()), int(first.max()), len(first))
        self._excused = excused

    def core(self) -> tuple[int, int]:
        """The least and the greatest number that the source is held to."""
        observed = self.observed
        size, widest = self.resolution.size, 0.0
        if max(observed.seen, observed.position) <= _DUE_AT_END * size:
            widest = max(unnoticeable(observed.seen), self._excused) * size / observed.seen
        return (
            observed.least if observed.least - self.low > widest else self.low,
            observed.most if self.high - observed.most > widest else self.high,
        )

    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        """The integers `numbers`, which begin at position `start`, counted from the low end."""
        values = counted_from(numbers, self.resolution)
        if not len(numbers):
            return values
        least, most, observed = int(numbers.min()), int(numbers.max()), self.observed
        observed.least, observed.most = min(observed.least, least), max(observed.most, most)
        observed.later += len(numbers[max(observed.ahead - start, 0) :])
        observed.position = start + len(numbers)
        first, last = self.core()
        if (first, last) == (self.low, self.high) and first <= least and most <= last:
            return values
        # Keyed by the data too, so that different runs do not share one noise sequence.
        noise = np.random.default_rng([start, zlib.crc32(values[:256].tobytes())])
        strays = np.flatnonzero((numbers < first) | (numbers > last))
        return self._mended(values.copy(), strays, first - self.low, last - self.low, noise)

    def _mended(
        self,
        values: np.ndarray,
        strays: np.ndarray,
        first: int,
        last: int,
        noise: np.random.Generator,
    ) -> np.ndarray:
        values[strays] = noise.integers(first, last, len(strays), values.dtype, endpoint=True)
        size, width = self.resolution.size, last - first + 1
        places = noise.choice(len(values), noise.binomial(len(values), 1 - width / size), False)
        if len(places):
            margin = noise.integers(size - width, size=len(places), dtype=values.dtype)
            margin[margin >= first] += width
            values[places] = margin
        self.observed.replaced += len(np.union1d(strays, places))
        return values

    def notes(self) -> list[str]:
        if not self.observed.replaced:
            return []
        return [
            f"Sound noise stood in for {counted(self.observed.replaced, 'number')}, "
            "since the ends of the range are a guess."
        ]


class FractionGuard(Guard):
    """The same for the points of a grid in [0, 1], of which only those at the ends are in doubt.

    0 and 1 may each be a point or not, and rounding gives them half a point each. `one` is the
    cell of 1. Unless the range holds that cell it joins 0, which is right if the two make one
    point. Up to `blurred` points next to either end are rounded to it.
    """

    def __init__(self, resolution: Resolution, first: np.ndarray, one: int, blurred: int) -> None:
        self._one, self._blurred = one, blurred
        self._joins = one >= resolution.size
        zeros, ones = self._ends_in(first)
        super().__init__(resolution, self._joined(first))
        self.observed.zeros, self.observed.ones = zeros, ones

    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        """`numbers` may be changed."""
        zeros, ones = self._ends_in(numbers[max(self.observed.ahead - start, 0) :])
        self.observed.zeros += zeros
        self.observed.ones += ones
        return super().values(self._joined(numbers), start)

    def core(self) -> tuple[int, int]:
        first, last = self._within_doubt(*super().core())
        zeros, ones = self.observed.zeros, self.observed.ones
        due = self.observed.seen / self.resolution.size
        if self._blurred:
            in_doubt = not piled_up(zeros + ones, 2 * (self._blurred + 1) * due)
        else:
            together, each_otherwise = (due, due) if self._joins else (2 * due, due / 2)
            in_doubt = abs(zeros + ones - together) > 2 * math.sqrt(together) and all(
                count and _may_be(count, each_otherwise) for count in (zeros, ones)
            )
        if in_doubt:
            return max(first, 1 + self._blurred), min(last, self._one - 1 - self._blurred)
        return first, last

    def missing(self) -> list[int]:
        """The ends that never came, and were excused."""
        (first, last), observed = self.core(), self.observed
        low_missing = first > self.low < observed.least and not self._blurred
        high_missing = last < self.high > observed.most and not self._blurred
        return [self.low] * low_missing + [self.high] * high_missing

    def _within_doubt(self, first: int, last: int) -> tuple[int, int]:
        """Only 0 and 1 may be missing, or a hair more of a fine grid, as in k / (m + 2)."""
        size = self.resolution.size
        doubt = 2 + (size >> _CONSTANT_BITS) if size >= _FINE else 0
        return min(first, 1 + doubt), max(last, min(self._one, size) - 1 - doubt)

    def _joined(self, cells: np.ndarray) -> np.ndarray:
        if self._joins:
            cells[cells == self._one] = 0
        return cells

    def _ends_in(self, cells: np.ndarray) -> tuple[int, int]:
        return int(np.count_nonzero(cells == 0)), int(np.count_nonzero(cells == self._one))


def _may_be(count: int, mean: float) -> bool:
    """Whether a Poisson count can have this mean. A true mean is refused less than once in 1e12."""
    return abs(count - mean) <= 7 * math.sqrt(mean) + 15


def piled_up(count: int, mean: float) -> bool:
    """Whether a count is more than any sound reading explains. The tests must then see it."""
    return count > mean and not _may_be(count, mean)


def counted_from(numbers: np.ndarray, resolution: Resolution) -> np.ndarray:
    """Integers less the low end of `resolution`, in its type."""
    dtype = resolution.dtype
    values = numbers.astype(dtype, copy=False)
    # Unsigned arithmetic wraps, which makes this right for a negative low end too.
    return values - dtype.type(resolution.low % 256**dtype.itemsize) if resolution.low else values
