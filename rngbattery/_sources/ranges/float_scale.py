"""Floats in [0, 1) as integers: each is replaced by the number of its cell."""

import math
from abc import abstractmethod

import numpy as np

from rngbattery._basics.units import counted
from rngbattery._model.resolution import Resolution
from rngbattery._sources.ranges.blurred_grid import points_behind
from rngbattery._sources.ranges.float_grid import Grid
from rngbattery._sources.ranges.guard import FractionGuard, piled_up
from rngbattery._sources.ranges.rounding import Rounding, SignificantBits, SignificantDigits
from rngbattery._sources.ranges.scale import Scale, by_design, noise_at, refuse_any

OUT_OF_RANGE = "is not in [0, 1). For draws from another law, give --dist"

_ROUNDS_TO_ONE = 2**48  # From this many cells on, 1.0 is no accident of rounding.
_NEVER_DUE = 2**51  # With this many cells, no run is long enough to miss an end.
_NARROW = 40  # Numbers that are missing from an end of [0, 1) before that is worth a remark.


class FloatScale(Scale):
    """`first` are the numbers that the scale was guessed from."""

    def __init__(self, size: int, description: str, first: np.ndarray) -> None:
        self.resolution = Resolution(size)
        self.description = description
        self._first_extremes, self._ahead = (float(first.min()), float(first.max())), len(first)
        self._first_ones = int(np.count_nonzero(first == 1))
        self._share_of_ones = 1 / size  # At most, from a sound source.
        self._guessed = True
        self.printed_type: type | None = None  # Reading the numbers as this recovers them.
        self._ones = 0

    @abstractmethod
    def cells(self, floats: np.ndarray, start: int) -> np.ndarray:
        """Whole floats from 0 to the size, which stands for 0 again."""

    def declare(self, bits: int) -> None:
        """Take the cells as given, and excuse nothing."""
        self.resolution, self._guessed, self.guard = Resolution.of_bits(bits), False, None
        self.description = f"fractions of {counted(bits, 'bit')}, as given"

    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        floats, size = numbers.astype(np.float64, copy=False), self.resolution.size
        if len(floats) and not (floats.min() >= 0 and floats.max() < 1):
            inside = floats <= 1 if size < _ROUNDS_TO_ONE or self._first_ones else floats < 1
            refuse_any(~(inside & (floats >= 0)), OUT_OF_RANGE)
            self._ones += int(np.count_nonzero(floats == 1))
        if self.printed_type:
            floats = floats.astype(self.printed_type).astype(np.float64)
        cells = self.cells(floats, start)
        if self.guard:
            return self.guard.values(cells.astype(np.min_scalar_type(size + size // 2)), start)
        cells[cells >= size] = 0 if size < _ROUNDS_TO_ONE else size - 1
        return cells.astype(self.resolution.dtype)

    def excuses(self) -> list[str]:
        if not self._guessed or self.resolution.size >= 2**53:
            return []
        remedy = "if they should be finer, give --bits"
        return [by_design(f"The numbers are {self.description}", remedy)]

    def misreadings(self) -> list[str]:
        least, most = self._first_extremes
        gap = max(least, 1 - most) - 2 / self.resolution.size
        if least == most or gap < 2**-10 or gap * self._ahead < _NARROW:
            return []
        return [
            f"The first {self._ahead:,} numbers lie from {least:.4g} to {most:.4g}. If they are "
            "not meant to fill [0, 1), give --dist uniform:loc=LO,scale=WIDTH."
        ]

    def notes(self) -> list[str]:
        size, fate = self.resolution.size, ": accepted, as an end or by rounding"
        if size >= _ROUNDS_TO_ONE or piled_up(self._first_ones, self._ahead * self._share_of_ones):
            fate = ", as if larger ones had been clipped"
        ones = f"{counted(self._ones, 'number')} equal to 1{fate}."
        return super().notes() + [ones] * bool(self._ones)


class Truncated(FloatScale):
    """The first bits of each fraction."""

    def cells(self, floats: np.ndarray, start: int) -> np.ndarray:
        return np.floor(floats * float(self.resolution.size))


class TruncatedAfterRounding(Truncated):
    """The same for floats that were rounded to significant bits, in their top `binades`.

    Rounding moves each edge of a cell down by half a last place, and that place halves below each
    power of two. So the cell at 2^-j is light, by 2^-j of what was rounded up to 1.
    """

    def __init__(
        self, size: int, description: str, first: np.ndarray, how: SignificantBits, binades: int
    ) -> None:
        super().__init__(size, description, first)
        self._share_of_ones, self._binades = 2.0 ** -(how.bits + 1), min(binades, 63)

    def cells(self, floats: np.ndarray, start: int) -> np.ndarray:
        cells = super().cells(floats, start)
        ones = np.flatnonzero(floats == 1)
        if len(ones) and not piled_up(len(ones), len(floats) * self._share_of_ones):
            depths = np.random.default_rng(start).geometric(0.5, len(ones))
            cells[ones] = self.resolution.size >> np.minimum(depths, self._binades)
        return cells


class Spread(FloatScale):
    """Small numbers have more decimals. Noise undoes the rounding, which evens out the cells."""

    def __init__(
        self, size: int, description: str, first: np.ndarray, rounding: SignificantDigits
    ) -> None:
        super().__init__(size, description, first)
        self._rounding = rounding

    def cells(self, floats: np.ndarray, start: int) -> np.ndarray:
        below, above = self._rounding.reach(floats)
        above[floats == 1] = 0
        points = floats - below + noise_at(start, len(floats)) * (above + below)
        return np.floor(np.maximum(points, 0) * self.resolution.size)


class OnGrid(FloatScale):
    """The nearest point of a grid, with `merged` points to a cell."""

    def __init__(
        self, size: int, description: str, first: np.ndarray, grid: Grid, merged: int = 1
    ) -> None:
        super().__init__(size, description, first)
        self._grid, self._merged = grid, merged
        self.guard = self._guard(first) if size < _NEVER_DUE else None

    def _guard(self, first: np.ndarray, blurred: int = 0) -> FractionGuard:
        cells = self.cells(np.append(first, 1.0), 0).astype(np.int64)
        return FractionGuard(self.resolution, cells[:-1], int(cells[-1]), blurred)

    def cells(self, floats: np.ndarray, start: int) -> np.ndarray:
        steps = floats * float(self._grid.modulus)
        points = np.floor(steps, out=steps) if self._grid.offset else np.rint(steps, out=steps)
        return points if self._merged == 1 else np.floor(points / self._merged)

    def excuses(self) -> list[str]:
        excuses = super().excuses()
        if isinstance(self.guard, FractionGuard) and (missing := self.guard.missing()):
            step = self._merged / self._grid.modulus
            named = " or ".join(f"{(cell + self._grid.offset) * step:.10g}" for cell in missing)
            remedy = "if it should come up, test the integers behind the numbers with --range"
            excuses.append(by_design(f"No number is {named}", remedy))
        return excuses


class OnBlurredGrid(OnGrid):
    """A grid of which several points round to one float. Noise picks among them."""

    def __init__(
        self,
        size: int,
        description: str,
        first: np.ndarray,
        grid: Grid,
        rounding: Rounding,
    ) -> None:
        self._rounding = rounding
        super().__init__(size, description, first, grid)
        rounded_to_one = rounding.reach(np.ones(1))[0][0] * grid.modulus
        self.guard = self._guard(first, blurred=math.ceil(rounded_to_one))
        self._share_of_ones *= rounded_to_one + 1

    def cells(self, floats: np.ndarray, start: int) -> np.ndarray:
        first, count = points_behind(floats, self._grid, self._rounding)
        cells = np.floor(first + noise_at(start, len(floats)) * count)
        return np.where(floats % 1, cells, floats * self._grid.modulus)
