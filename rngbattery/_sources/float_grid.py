"""Finding how floats were rounded, and the grid that they lay on before."""

import math
from typing import NamedTuple

import numpy as np

MAX_DIGITS = 15  # A double keeps this many decimal digits.
DOUBLE_ERROR = 2.0**-52  # What a division and a conversion or two may leave, below 1.
SINGLE_ERROR = 2.0**-24  # What a division in single precision may leave, below 1.
CONSTANT_ERROR = 2.0**-22  # The relative error of 2^-31 or 2^-32 cut to 7 digits.
POWERS_OF_TEN = np.array([float(f"1e{power}") for power in range(-323, 309)])

_EXACT_POWERS = 22  # Up to 10^22, so that scaling by one rounds only once.
_EVIDENCE = 25  # Chance alone fits a grid with probability e^-25 at most.
_SCREEN = 64
_FEWEST_STEPS = 2**10  # With fewer, a step that does not divide 1 is a visible fault.
_USUAL_MODULI = sorted(
    {2**bits - less for bits in range(2, 50) for less in (0, 1)}
    | {10**power for power in range(1, 15)}
    | {2147483563, 4294967087, 4294967088, 2**32 + 1}  # L'Ecuyer's combined generators, and R.
)


class Grid(NamedTuple):
    """The points (k + offset) / modulus. Only a scaled grid has a modulus that is not whole."""

    modulus: float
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
    found = map(round, _moduli_from_gaps(floats, errors))
    for modulus in sorted({*_USUAL_MODULI, *found} - {0, 1}):
        if 2 * errors.max() * modulus >= 1:  # The points can no longer be told apart.
            break
        for grid in (Grid(modulus), Grid(modulus, 0.5)):
            if (
                _fits(floats[:_SCREEN], errors[:_SCREEN], grid)
                and _fits(floats, errors, grid)
                and _evidence(errors, modulus) > _EVIDENCE
                and _one_to_one(floats, grid)
            ):
                return grid
    return None


def scaled_grid(floats: np.ndarray, errors: np.ndarray) -> Grid | None:
    """The same for a step of any size, such as 4.656613e-10 written for 1 / (2^31 - 1)."""
    floats, firsts = np.unique(floats, return_index=True)  # Some step fits any few values.
    errors = errors[firsts]
    for rough in sorted(_moduli_from_gaps(floats, errors)):
        if rough < _FEWEST_STEPS or 2 * errors.max() * rough >= 1:
            continue
        # The step is fitted, so each one that the errors can tell apart had its chance.
        if _evidence(errors, rough) <= _EVIDENCE + math.log(rough / errors.min()):
            continue
        for offset in (0.0, 0.5):
            steps = np.rint(floats * rough - offset) + offset
            moved = steps > 0
            least = ((floats - errors)[moved] / steps[moved]).max()
            most = ((floats + errors)[moved] / steps[moved]).min()
            grid = Grid(float(2 / (least + most)), offset)
            if least <= most and np.all((floats <= errors)[~moved]) and _one_to_one(floats, grid):
                return grid
    return None


def _evidence(errors: np.ndarray, modulus: float) -> float:
    """-log of the chance that numbers lie within `errors` of a grid that they owe nothing to."""
    return float(-np.log(np.maximum(2 * errors * modulus, DOUBLE_ERROR)).sum())


def _fits(floats: np.ndarray, errors: np.ndarray, grid: Grid) -> bool:
    steps = floats * grid.modulus - grid.offset
    return bool(np.all(abs(steps - np.rint(steps)) <= errors * grid.modulus))


def _one_to_one(floats: np.ndarray, grid: Grid) -> bool:
    """A point is always spelled alike. Tenths lie close to eighths, but two of them share one."""
    distinct = np.unique(floats)
    return len(np.unique(np.rint(distinct * grid.modulus - grid.offset))) == len(distinct)


def _moduli_from_gaps(floats: np.ndarray, errors: np.ndarray) -> list[float]:
    """Candidates, from ever longer distances between the numbers. 0 stands for none."""
    points = np.unique(floats)
    distances = np.sort(np.concatenate([np.diff(points), points[1:] - points[0]]))
    if not len(distances):
        return []
    rungs = np.searchsorted(distances, np.geomspace(distances[0], distances[-1], 200))
    ladder = distances[np.union1d(rungs, np.arange(32)).clip(max=len(distances) - 1)].tolist()
    bound = 2 * float(errors.max())
    # The true errors may be far below their bound, and then reach a finer grid.
    starts = [(error, ladder[0], error) for error in (bound, bound / 8) if ladder[0] > error]
    # Few numbers lie too far apart to show the step, unless it is nearly known.
    starts += [(bound, step, step * CONSTANT_ERROR) for step in (2.0**-31, 2.0**-32)]
    return [_climb(ladder, *start) for start in starts]


def _climb(ladder: list[float], error: float, step: float, step_error: float) -> float:
    """Euclid's algorithm with error bounds: each distance refines the step."""
    for distance in ladder:
        times = _steps_in(distance, error, step, step_error)
        if not times:
            return 0
        step, step_error = distance / times, error / times
    return 1 / step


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
