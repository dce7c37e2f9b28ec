"""Finding how floats were rounded, and the grid that they lay on before."""

from typing import NamedTuple

import numpy as np

MAX_DIGITS = 15  # A double keeps this many decimal digits.
DOUBLE_ERROR = 2.0**-52  # What a division and a conversion or two may leave, below 1.
POWERS_OF_TEN = np.array([float(f"1e{power}") for power in range(-323, 309)])

_EXACT_POWERS = 22  # Up to 10^22, so that scaling by one rounds only once.
_EVIDENCE = 25  # Chance alone fits a grid with probability e^-25 at most.
_SCREEN = 64
_USUAL_MODULI = sorted(
    {2**bits - less for bits in range(2, 50) for less in (0, 1)}
    | {10**power for power in range(1, 15)}
    | {2147483563, 4294967087, 4294967088, 2**32 + 1}  # L'Ecuyer's combined generators, and R.
)


class Grid(NamedTuple):
    """The points (k + offset) / modulus."""

    modulus: int
    offset: float = 0.0


def decades(floats: np.ndarray) -> np.ndarray:
    """floor(log10 |x|), exact at the powers of ten."""
    return np.searchsorted(POWERS_OF_TEN, abs(floats), side="right") - 324


def power_of_ten(exponents: np.ndarray) -> np.ndarray:
    return POWERS_OF_TEN[np.clip(exponents + 323, 0, len(POWERS_OF_TEN) - 1)]


def fixed_decimals(floats: np.ndarray) -> int | None:
    """The fewest decimal places that spell every number, as after %.6f."""
    for places in range(MAX_DIGITS + 1):
        if float(abs(floats).max(initial=0)) * 10**places > 10**MAX_DIGITS:
            break
        if all(_spelled(part, np.full(len(part), places)) for part in (floats[:_SCREEN], floats)):
            return places
    return None


def significant_digits(floats: np.ndarray) -> int | None:
    """The fewest significant digits that spell every number, as after %g."""
    floats = floats[floats != 0]
    leading = decades(floats)
    for digits in range(1, MAX_DIGITS + 1):
        places = digits - 1 - leading
        if _spelled(floats[:_SCREEN], places[:_SCREEN]) and _spelled(floats, places):
            return digits
    return None


def _spelled(floats: np.ndarray, places: np.ndarray) -> bool:
    checkable = abs(places) <= _EXACT_POWERS
    floats, places = floats[checkable], places[checkable]
    up, down = power_of_ten(np.maximum(places, 0)), power_of_ten(np.maximum(-places, 0))
    return bool(len(floats)) and np.array_equal(np.rint(floats * up / down) / up * down, floats)


def binary_grid(floats: np.ndarray) -> Grid | None:
    """The coarsest grid k / 2^b or (k + 1/2) / 2^b that holds every number exactly."""
    scaled = floats * 2.0**53
    if not np.array_equal(scaled, np.floor(scaled)):
        return None
    words = scaled.astype(np.int64)
    ones = int(np.bitwise_or.reduce(words))
    step = ones & -ones
    if len(words) >= 2 * _EVIDENCE and step < 2**51 and np.all(words & step):
        return Grid(2**52 // step, 0.5)
    return Grid(max(2**53 // step, 2))


def hidden_grid(floats: np.ndarray, errors: np.ndarray) -> Grid | None:
    """The coarsest grid that passes within `errors` of every number, beyond chance."""
    # The true errors may be far below their bound, and then reach a finer grid.
    found = [_modulus_from_gaps(floats, share * float(errors.max())) for share in (2, 1 / 4)]
    for modulus in sorted({*_USUAL_MODULI, *found} - {0, 1}):
        if 2 * errors.max() * modulus >= 1:  # The points can no longer be told apart.
            break
        for grid in (Grid(modulus), Grid(modulus, 0.5)):
            if _fits(floats[:_SCREEN], errors[:_SCREEN], grid) and _fits(floats, errors, grid):
                chances = np.maximum(2 * errors * modulus, DOUBLE_ERROR)
                if -np.log(chances).sum() > _EVIDENCE and _one_to_one(floats, grid):
                    return grid
    return None


def _fits(floats: np.ndarray, errors: np.ndarray, grid: Grid) -> bool:
    steps = floats * grid.modulus - grid.offset
    return bool(np.all(abs(steps - np.rint(steps)) <= errors * grid.modulus))


def _one_to_one(floats: np.ndarray, grid: Grid) -> bool:
    """A point is always spelled alike. Tenths lie close to eighths, but two of them share one."""
    distinct = np.unique(floats)
    return len(np.unique(np.rint(distinct * grid.modulus - grid.offset))) == len(distinct)


def _modulus_from_gaps(floats: np.ndarray, error: float) -> int:
    """Euclid's algorithm with error bounds, on ever longer distances between the numbers."""
    points = np.unique(floats)
    distances = np.sort(np.concatenate([np.diff(points), points[1:] - points[0]]))
    if not len(distances) or distances[0] <= error:
        return 0
    rungs = np.searchsorted(distances, np.geomspace(distances[0], distances[-1], 200))
    rungs = np.union1d(rungs, np.arange(32)).clip(max=len(distances) - 1)
    step, step_error = float(distances[0]), error
    for distance in distances[rungs].tolist():
        times = _steps_in(distance, error, step, step_error)
        if not times:
            return 0
        step, step_error = distance / times, error / times
    return round(1 / step)


def _steps_in(distance: float, error: float, step: float, step_error: float) -> int:
    """How often the common measure of `distance` and `step` goes into `distance`; 0 if unclear."""
    times, earlier_times = 1, 0  # Numerators of the continued fraction of distance / step.
    while True:
        quotient = round(distance / step)
        rest, error = distance - quotient * step, error + abs(quotient) * step_error
        times, earlier_times = earlier_times - quotient * times, times
        if error > abs(step) / 3:
            return 0
        if abs(rest) <= error:
            return abs(times)
        distance, error, step, step_error = step, step_error, rest, error
