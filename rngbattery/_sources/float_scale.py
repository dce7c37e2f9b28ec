"""Floats in [0, 1) as integers: each is replaced by the number of its cell on a grid."""

import math
from abc import abstractmethod

import numpy as np

from rngbattery._basics.units import counted
from rngbattery._model.resolution import Resolution
from rngbattery._sources import float_grid
from rngbattery._sources.float_grid import CONSTANT_ERROR, DOUBLE_ERROR, SINGLE_ERROR, Grid
from rngbattery._sources.scale import Scale, noise_at, refuse_any

FLOAT_PREFIX = 2**16

_OUT_OF_RANGE = "is not in [0, 1). For draws from another law, give --dist"
_ROUNDS_TO_ONE = 2**40  # On a finer grid than this, 1.0 is no accident of rounding.
_FRAGILE_DIGITS = 7  # From here on a last digit shows the generator's own grid, as a moire.
_SHORTEST_CONSTANT = 100  # A constant has 3 significant digits or more.


class _FloatScale(Scale):
    def __init__(self, size: int, description: str, absent: str) -> None:
        self.resolution = Resolution(size)
        self.description = description
        self._absent = absent
        self._ones = 0

    @abstractmethod
    def cells(self, floats: np.ndarray, start: int) -> np.ndarray:
        """Whole floats from 0 to the size, which stands for 0 again."""

    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        floats, size = numbers.astype(np.float64, copy=False), self.resolution.size
        if len(floats) and not (floats.min() >= 0 and floats.max() < 1):
            inside = floats <= 1 if size <= _ROUNDS_TO_ONE else floats < 1
            refuse_any(~(inside & (floats >= 0)), _OUT_OF_RANGE)
            self._ones += int(np.count_nonzero(floats == 1))
        cells = self.cells(floats, start)
        # Rounding gives 0 and 1 half a cell each; together they make a whole one.
        cells[cells >= size] = 0
        return cells.astype(self.resolution.dtype)

    def notes(self) -> list[str]:
        notes = []
        if self._absent:
            notes.append(
                f"{self._absent}: anything finer is taken as absent by design, and is not tested. "
                "If that is a fault, give the intended precision with --bits."
            )
        if self._ones:
            notes.append(f"{counted(self._ones, 'number')} equal to 1: accepted as rounded up.")
        return notes


class _Truncated(_FloatScale):
    """The first bits of each fraction."""

    def cells(self, floats: np.ndarray, start: int) -> np.ndarray:
        return np.floor(floats * float(self.resolution.size))


class _OnGrid(_FloatScale):
    """The nearest point of a grid, with `merged` points to a cell."""

    def __init__(self, grid: Grid, size: int, description: str, merged: int = 1) -> None:
        full = grid.modulus >= 2**53
        super().__init__(size, description, "" if full else f"The numbers are {description}")
        self.grid, self._merged = grid, merged

    def cells(self, floats: np.ndarray, start: int) -> np.ndarray:
        steps = floats * float(self.grid.modulus)
        points = np.floor(steps, out=steps) if self.grid.offset else np.rint(steps, out=steps)
        return points if self._merged == 1 else np.floor(points / self._merged)


class _Significant(_FloatScale):
    """Small numbers have more decimals. Noise undoes the rounding, which evens out the cells."""

    def __init__(self, digits: int) -> None:
        description = f"rounded to {counted(digits, 'significant digit')}{_spared(digits)}"
        size = 10 ** (digits - (digits >= _FRAGILE_DIGITS))
        super().__init__(size, description, f"The numbers are {description}")
        self._digits = digits

    def cells(self, floats: np.ndarray, start: int) -> np.ndarray:
        decades = float_grid.decades(floats)
        above = float_grid.power_of_ten(decades + 1 - self._digits) / 2
        below = np.where(floats == float_grid.power_of_ten(decades), above / 10, above)
        above[floats == 1] = 0
        points = floats - below + noise_at(start, len(floats)) * (above + below)
        return np.floor(np.maximum(points, 0) * self.resolution.size)


class _ViaSingle(Scale):
    """Single-precision floats that were printed: parsing them as such recovers them."""

    def __init__(self, inner: Scale) -> None:
        self._inner, self.resolution, self.description = inner, inner.resolution, inner.description

    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        refuse_any(~((numbers >= 0) & (numbers <= 1)), _OUT_OF_RANGE)
        return self._inner.values(numbers.astype(np.float32), start)

    def notes(self) -> list[str]:
        return self._inner.notes()


def float_scale(first: np.ndarray, bits: int | None) -> Scale:
    """The scale for floats that begin with `first`. Their type plays no part."""
    floats = first.astype(np.float64)
    refuse_any(~((floats >= 0) & (floats <= 1)), _OUT_OF_RANGE)
    scale = _infer(floats)
    if bits is None:
        return scale
    if scale.resolution.size != 2**bits:
        scale = _Truncated(2**bits, "", "")
    return _AsGiven(scale, bits)


class _AsGiven(Scale):
    def __init__(self, inner: Scale, bits: int) -> None:
        self._inner, self.resolution = inner, inner.resolution
        self.description = f"fractions of {counted(bits, 'bit')}, as given"

    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        return self._inner.values(numbers, start)


def _infer(floats: np.ndarray) -> Scale:
    if floats.min() == floats.max():  # Nothing is excused.
        return _Truncated(2**32, "fractions of 32 bits", "")
    grid = float_grid.binary_grid(floats)
    for dtype, bits in ((np.float16, 11), (np.float32, 24)):
        if (grid is None or grid.modulus > 2**bits) and np.all(floats.astype(dtype) == floats):
            errors = np.spacing(floats.astype(dtype)).astype(np.float64)
            return _on_hidden_grid(floats, errors) or _rounded_to_bits(bits)
    # Doubles above 1/2 are all multiples of 2^-53, whatever grid they came from.
    if grid is not None and (grid.modulus < 2**52 or np.count_nonzero(floats < 0.25) >= 16):
        return _on_grid(grid, floats)
    return _decimal(floats) or (
        _on_hidden_grid(floats, np.full(len(floats), 2 * DOUBLE_ERROR))
        or (_on_grid(grid, floats) if grid else _rounded_to_bits(53))
    )


def _decimal(floats: np.ndarray) -> Scale | None:
    digits = float_grid.significant_digits(floats)
    if digits is None:
        return None
    places = float_grid.fixed_decimals(floats)
    if places is not None and places <= digits + (floats.max() < 0.1):
        errors = np.full(len(floats), 10.0**-places / 2)
    else:
        places, errors = None, float_grid.power_of_ten(float_grid.decades(floats) + 1 - digits) / 2
        errors[floats == 1] /= 10
    errors += DOUBLE_ERROR
    if digits > _FRAGILE_DIGITS and _printed_singles(floats, errors):
        return _ViaSingle(_infer(floats.astype(np.float32).astype(np.float64)))
    if scale := _on_hidden_grid(floats, errors, errors + SINGLE_ERROR):
        return scale
    if places is None:
        return _Significant(digits)
    description = f"rounded to {counted(places, 'decimal')}{_spared(places)}"
    if places >= _FRAGILE_DIGITS:
        return _OnGrid(Grid(10**places), 10 ** (places - 1), description, merged=10)
    return _OnGrid(Grid(10**places), _points(Grid(10**places), floats), description)


def _printed_singles(floats: np.ndarray, errors: np.ndarray) -> bool:
    singles = floats.astype(np.float32)
    if np.count_nonzero(floats > 0.5) < 16:
        return False
    shortest = all(float(str(a)) == b for a, b in zip(singles[:512], floats, strict=False))
    return shortest or bool(np.all(abs(singles - floats) <= errors))


def _spared(digits: int) -> str:
    return ", the last of which is left out" if digits >= _FRAGILE_DIGITS else ""


def _rounded_to_bits(bits: int) -> Scale:
    # Ties round to even, which biases the last bit and no other.
    description = f"rounded to {bits} significant bits, of which {bits - 1} are used"
    return _Truncated(2 ** (bits - 1), description, f"The numbers are {description}")


def _on_hidden_grid(floats: np.ndarray, *error_bounds: np.ndarray) -> Scale | None:
    whole, scaled = (
        next(filter(None, (find(floats, errors) for errors in error_bounds)), None)
        for find in (float_grid.hidden_grid, float_grid.scaled_grid)
    )
    # Multiples of 3.0517e-5 are multiples of 1e-9 too. But multiples of 3 / 2^32 are a fault.
    if scaled and (whole is None or whole.modulus > _SHORTEST_CONSTANT * scaled.modulus):
        return _on_scaled_grid(scaled, floats)
    return _on_grid(whole, floats) if whole else None


def _on_scaled_grid(grid: Grid, floats: np.ndarray) -> Scale:
    """The integers fill [0, 1), or else the power of two that the step was meant to divide by."""
    size = 2 ** round(math.log2(grid.modulus))
    if abs(grid.modulus - size) > max(CONSTANT_ERROR * size, 1.5):
        size = round(grid.modulus)
    size = max(size, round(floats.max() * grid.modulus - grid.offset) + 1)
    description = f"{Resolution(size)} times {1 / grid.modulus:.14g}"
    return _OnGrid(grid, size, description + _moved(grid))


def _moved(grid: Grid) -> str:
    return ", moved by half a step" if grid.offset else ""


def _on_grid(grid: Grid, floats: np.ndarray) -> Scale:
    modulus = int(grid.modulus)
    if modulus.bit_count() == 1:
        bits = modulus.bit_length() - 1
        description = f"fractions of {counted(bits, 'bit')}"
    else:
        description = f"multiples of 1/{modulus}"
    return _OnGrid(grid, _points(grid, floats), description + _moved(grid))


def _points(grid: Grid, floats: np.ndarray) -> int:
    """The modulus, or one more if 0 and 1 are both full points, as in rand() / RAND_MAX."""
    modulus, expected = int(grid.modulus), len(floats) / grid.modulus
    if grid.offset:
        return modulus
    if modulus > 2 and (modulus + 1).bit_count() == 1:
        return modulus + bool(expected < 30 or floats.max() == 1)
    # Rounding gives both ends together one point's share. Only a clear excess says otherwise.
    ends = np.count_nonzero((floats == 0) | (floats == 1))
    both_ends = floats.min() == 0 and floats.max() == 1
    return modulus + bool(both_ends and ends > expected + 5 * expected**0.5 + 6)
