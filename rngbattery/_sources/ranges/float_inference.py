"""Guessing from the first floats how they were made: on which grid, and with what rounding."""

import math
from collections.abc import Callable

import numpy as np

from rngbattery._basics.units import counted
from rngbattery._model.resolution import Resolution
from rngbattery._sources.numbers import Numbers
from rngbattery._sources.ranges import rounding
from rngbattery._sources.ranges.blurred_grid import beating_grid, likeliest
from rngbattery._sources.ranges.float_grid import (
    USUAL_MODULI,
    Distinct,
    Grid,
    GridSearch,
    binary_grid,
)
from rngbattery._sources.ranges.float_scale import (
    OUT_OF_RANGE,
    FloatScale,
    OnBlurredGrid,
    OnGrid,
    Spread,
    Truncated,
    TruncatedAfterRounding,
)
from rngbattery._sources.ranges.rounding import (
    Decimals,
    Rounding,
    SignificantBits,
    SignificantDigits,
)
from rngbattery._sources.ranges.scale import refuse_any

FLOAT_PREFIX, LONGEST_PREFIX = 2**16, 2**20

_DOUBLE_ERROR = 2.0**-52  # What a division and a conversion or two may leave, below 1.
_SINGLE_STEPS = 2**24
_SINGLE_ERROR = 2.0**-24  # What a division in single precision may leave, below 1.
_CONSTANT_ERROR = 2.0**-22  # The relative error of 2^-31 or 2^-32 cut to 7 digits.
_SHORTEST_CONSTANT = 100  # A constant has 3 significant digits or more.
_FRAGILE_DIGITS = 7  # From here on a last digit shows the generator's own grid, as a moire.
_SPARED = " (the last is not tested)"
_DOUBLE_BITS = 48  # Arithmetic leaves its own traces in the last bits of a double.
_MOIRE_BITS = 8
# Up to a power of two, which changes no significant bit.
_DIVISORS = np.array([*range(3, 400, 2), 625, 999, 3125, 15625, math.pi], np.float32)
_NEAR_ZERO, _FINEST_BULK = 2**-6, 2**40
# Numbers that happen to lie on a grid are uniform on it. Only those still to come may leave it.
_LOG_ODDS_AT_THE_END, _LOG_ODDS = 3, 25


def infer_float_scale(numbers: Numbers, bits: int | None) -> FloatScale:
    """The result depends on the numbers alone, not on their type. `bits` overrides it."""
    guess = _Guess(numbers.peek, FLOAT_PREFIX)
    scale = guess.scale()
    if bits is not None:
        as_guessed = scale.resolution.size == 2**bits and not isinstance(scale, OnBlurredGrid)
        if not as_guessed and not isinstance(scale, Truncated):
            scale = Truncated(2**bits, "", guess.floats)
        scale.declare(bits)
    return scale


class _Guess:
    """From the first `wanted` floats, among grids of up to `finest` steps."""

    def __init__(
        self, peek: Callable[[int], np.ndarray], wanted: int, finest: float = math.inf
    ) -> None:
        self.peek, self.finest = peek, finest
        self.floats = floats = peek(wanted).astype(np.float64)
        refuse_any(~((floats >= 0) & (floats <= 1)), OUT_OF_RANGE)
        self.log_odds = _LOG_ODDS_AT_THE_END if len(floats) < wanted else _LOG_ODDS
        self.distinct = Distinct(*np.unique(floats, return_counts=True))

    def scale(self) -> FloatScale:
        floats, points = self.floats, self.distinct.points
        if len(points) == 1:
            return Truncated(2**32, "fractions of 32 bits", floats)
        exact = binary_grid(floats)
        steps = exact.modulus * (1 + 2 * exact.offset) if exact else math.inf
        for narrow in (rounding.BFLOAT16, rounding.HALF, rounding.SINGLE):
            if steps > 2**narrow.bits and narrow.spells(points):
                return self._rounded_to_bits(narrow, steps)
        bulk = binary_grid(points[points >= _NEAR_ZERO]) if points[-1] > 0.5 else None
        if bulk and not bulk.offset and 2**8 <= bulk.modulus < min(steps / 2**8, _FINEST_BULK):
            return Truncated(int(bulk.modulus), f"{_describe(bulk)}, and finer near 0", floats)
        if steps > _SINGLE_STEPS and (digits := rounding.significant_digits(points)) is not None:
            return self._printed(digits)
        # Doubles above 1/2 are all multiples of 2^-53, whatever grid they came from.
        if exact and (steps < 2**50 or np.count_nonzero(points < 0.25) >= 16):
            # So are those of 1 - k / m, which are rounded twice.
            coarser = self._search(np.full(len(points), 0.75 / steps + _DOUBLE_ERROR / 2)).whole()
            return self._on_grid(coarser[0]) if coarser else self._on_exact_grid(exact)
        errors = np.full(len(points), 2 * _DOUBLE_ERROR), 1.5 * _double_errors(points)
        if hidden := self._on_hidden_grid(*errors):
            return hidden
        if exact:
            return self._on_exact_grid(exact)
        return Truncated(2**_DOUBLE_BITS, f"doubles ({_DOUBLE_BITS} bits are tested)", floats)

    def _rounded_to_bits(self, narrow: SignificantBits, steps: float) -> FloatScale:
        points, rounded = self.distinct.points, f"rounded to {narrow.bits} significant bits"
        strict = _errors(narrow, points)
        loose = strict + points * 2.0**-narrow.bits  # After a product with a rounded 1 / m.
        if hidden := self._on_hidden_grid(loose, strict, finest=steps / 2):
            return hidden
        grids = self._search(strict, steps / 2).whole()
        if grid := likeliest(self.distinct, grids, narrow):
            return self._on_blurred_grid(grid, narrow, rounded)
        # Ties round to even, which biases the last bit and no other.
        moire = narrow == rounding.SINGLE and (
            self._search(2 * loose, steps / 2).whole() or _are_quotients(points)
        )
        bits = narrow.bits - (_MOIRE_BITS if moire else 1)
        binades = int(math.log2(min(steps, 2**99))) - narrow.bits
        return TruncatedAfterRounding(
            2**bits, f"{rounded} ({bits} are tested)", self.floats, narrow, binades
        )

    def _printed(self, digits: int) -> FloatScale:
        floats, points = self.floats, self.distinct.points
        places = rounding.fixed_decimals(points)
        how: Decimals | SignificantDigits = SignificantDigits(digits)
        if places is not None and places <= digits + (points[-1] < 0.1):
            how = Decimals(places)
            self.distinct = self.distinct._replace(last_place=10.0**-places)
        errors = _errors(how, points)
        narrow = _printed_type(points, errors, digits)
        steps = 2 ** (np.finfo(narrow).nmant + 1) if narrow else math.inf
        # The digits may also have been cut off, or have come from a division of singles.
        bounds = errors, errors + _SINGLE_ERROR, 2 * errors
        if hidden := self._on_hidden_grid(*bounds, finest=steps):
            return hidden
        if narrow:
            # Fixed decimals put the smallest numbers on a grid of their own.
            finest = steps if isinstance(how, Decimals) else math.inf
            scale = _Guess(lambda n: self.peek(n).astype(narrow), FLOAT_PREFIX, finest).scale()
            scale.printed_type = narrow
            return scale
        if isinstance(how, Decimals):
            return self._in_decimals(how)
        rounded = f"rounded to {counted(digits, 'significant digit')}"
        if grid := likeliest(self.distinct, self._search(errors).whole(), how):
            return self._on_blurred_grid(grid, how, rounded)
        spared = digits >= _FRAGILE_DIGITS
        return Spread(10 ** (digits - spared), rounded + _SPARED * spared, floats, how)

    def _in_decimals(self, how: Decimals) -> FloatScale:
        grid, rounded = Grid(10**how.places), f"rounded to {counted(how.places, 'decimal')}"
        if how.places >= _FRAGILE_DIGITS:
            return OnGrid(10 ** (how.places - 1), rounded + _SPARED, self.floats, grid, merged=10)
        # Any other grid shows only in how often each decimal comes, which takes more numbers.
        more = _Guess(self.peek, LONGEST_PREFIX)
        more.distinct = more.distinct._replace(last_place=10.0**-how.places)
        if coarser := more._search(_errors(how, more.distinct.points)).nearly(10**how.places):
            return more._on_grid(coarser[0])
        if finer := beating_grid(more.distinct, how):
            return more._on_blurred_grid(finer, how, rounded)
        return OnGrid(more._points(grid), rounded, more.floats, grid)

    def _search(self, errors: np.ndarray, finest: float = math.inf) -> GridSearch:
        return GridSearch(self.distinct, errors, self.log_odds, min(finest, self.finest))

    def _on_hidden_grid(self, *bounds: np.ndarray, finest: float = math.inf) -> FloatScale | None:
        """A grid whose points can be told apart, under any of the error `bounds`.

        A bound that is too tight or too loose can admit an alias of the true grid, so the grid
        whose errors cover the least of each step is taken.
        """
        fits = []
        for errors in bounds:
            search = self._search(errors, min(finest, 1 / (2 * errors.max())))
            whole, scaled = search.whole(), search.scaled()
            if scaled and not (whole and _explains(whole[0], scaled)):
                fits.append((errors.mean() * scaled.modulus, True, scaled))
            elif whole:
                fits.append((errors.mean() * whole[0].modulus, False, whole[0]))
        if not fits:
            return None
        _, is_scaled, grid = min(fits)
        return self._on_scaled_grid(grid) if is_scaled else self._on_grid(grid)

    def _on_exact_grid(self, grid: Grid) -> FloatScale:
        """In 1 - x, ties round to even. That biases the last bit of a full float, above 1/2."""
        bits = int(grid.modulus).bit_length() - 1
        if grid.offset or bits not in (rounding.HALF.bits, rounding.SINGLE.bits, 52, 53):
            return self._on_grid(grid)
        odd = self.floats * grid.modulus % 2 == 1
        if not _mostly_even(odd) or (bits < 52 and _mostly_even(odd[self.floats < 0.5])):
            return self._on_grid(grid)
        kept = min(bits - 1, _DOUBLE_BITS)
        description = f"fractions of {bits} bits, rounded to even ({kept} are tested)"
        return OnGrid(2**kept, description, self.floats, grid, merged=2 ** (bits - kept))

    def _on_grid(self, grid: Grid) -> FloatScale:
        return OnGrid(self._points(grid), _describe(grid), self.floats, grid)

    def _on_blurred_grid(self, grid: Grid, how: Rounding, rounded: str) -> FloatScale:
        description = f"{_describe(grid)}, {rounded}"
        return OnBlurredGrid(int(grid.modulus), description, self.floats, grid, how)

    def _on_scaled_grid(self, grid: Grid) -> FloatScale:
        """The integers fill [0, 1), or the power of two that the step was meant to divide by."""
        size = 2 ** round(math.log2(grid.modulus))
        if abs(grid.modulus - size) > max(_CONSTANT_ERROR * size, 1.5):
            size = round(grid.modulus)
        size = max(size, round(self.floats.max() * grid.modulus - grid.offset) + 1)
        description = f"{Resolution(size)} times {1 / grid.modulus:.14g}{_moved(grid)}"
        return OnGrid(size, description, self.floats, grid)

    def _points(self, grid: Grid) -> int:
        """The modulus, or one more if 0 and 1 are both whole points, as in rand() / RAND_MAX."""
        modulus, due = int(grid.modulus), len(self.floats) / grid.modulus
        steps = np.rint(self.distinct.points[[0, -1]] * modulus)
        zeros, ones = self.distinct.counts[[0, -1]] * (steps == [0, modulus])
        usual = modulus > 2 and (modulus + 1).bit_count() == 1
        # The log of the odds that the two ends together hold two points' numbers, and not one's.
        odds = (zeros + ones) * math.log(2) - due * modulus / (modulus + 1) + (8 if usual else -8)
        return modulus + bool(not grid.offset and odds > 0 and (usual or (zeros and ones)))


def _mostly_even(odd: np.ndarray) -> bool:
    """Rounding gives an excess of sqrt(n) / 6 standard deviations, which must not go unseen."""
    root = math.sqrt(len(odd))
    return bool(len(odd) - 2 * np.count_nonzero(odd) > root * np.clip(root / 12, 2.5, 5))


def _explains(whole: Grid, scaled: Grid) -> bool:
    """Multiples of 3.0517e-5 are multiples of 1e-9 too. But multiples of 3e-9 are a fault."""
    times = round(whole.modulus / scaled.modulus)
    return times <= 1 or (times < _SHORTEST_CONSTANT and whole.modulus in USUAL_MODULI)


def _double_errors(floats: np.ndarray) -> np.ndarray:
    """Those of subnormal numbers would underflow."""
    return _DOUBLE_ERROR * np.where(floats > 0, np.maximum(floats, 1e-200), 0)


def _errors(how: Rounding, floats: np.ndarray) -> np.ndarray:
    below, above = how.reach(floats)
    doubles = _DOUBLE_ERROR if isinstance(how, Decimals) else _double_errors(floats)
    return np.where(floats == 1, below, above) + doubles


def _printed_type(floats: np.ndarray, errors: np.ndarray, digits: int) -> type[np.floating] | None:
    """The narrow type that the numbers were printed from, if they have the digits to show it."""
    some = slice(None, None, len(floats) // 512 + 1)
    for narrow, too_few, telling in (np.float16, 3, 16), (np.float32, _FRAGILE_DIGITS, 6):
        large, held = floats[floats > 0.25], floats.astype(narrow)
        if np.count_nonzero(large.round(too_few) != large) < telling or digits <= too_few:
            continue
        shortest = all(float(str(a)) == b for a, b in zip(held[some], floats[some], strict=True))
        if shortest or np.all(abs(held - floats) <= errors):
            return narrow
    return None


def _are_quotients(points: np.ndarray) -> bool:
    """Whether singles are other singles over a constant, which leaves some singles out."""
    singles = points[points > 0.05].astype(np.float32)

    def are_missed(floats: np.ndarray, divisor: np.ndarray) -> np.ndarray:
        nearest = floats * divisor
        before = [nearest, *(np.nextafter(nearest, np.float32(end)) for end in (0, np.inf))]
        by_division = np.all([each / divisor != floats for each in before], axis=0)
        by_product = np.all([each * (1 / divisor) != floats for each in before], axis=0)
        return np.stack([by_division, by_product])

    some = singles[:: len(singles) // 64 + 1]
    others = np.nextafter(singles, np.float32(0))
    for way, index in np.argwhere(~are_missed(some, _DIVISORS[:, None]).any(axis=2)):
        missed = [are_missed(each, _DIVISORS[index])[way].sum() for each in (singles, others)]
        if missed[0] == 0 and missed[1] > _LOG_ODDS:
            return True
    return False


def _describe(grid: Grid) -> str:
    modulus = int(grid.modulus)
    if modulus.bit_count() == 1:
        return f"fractions of {counted(modulus.bit_length() - 1, 'bit')}{_moved(grid)}"
    return f"multiples of 1/{modulus}{_moved(grid)}"


def _moved(grid: Grid) -> str:
    return ", moved by half a step" if grid.offset else ""
