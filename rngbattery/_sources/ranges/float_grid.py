"""Finding the grid that floats lay on before they were rounded.

A number x with error e allows only the moduli m for which x m is within e m of a whole number. So
each number cuts the possible moduli into narrower intervals, of which few survive many numbers.
"""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

_FEWEST_STEPS = 2**10  # With fewer, a step that does not divide 1 is a visible fault.
CROWDING = 64  # Points of a grid to one rounded value, beyond which their unevenness is too faint.
_FINEST = 2**51  # Beyond it lies the grid of the doubles themselves.
OFFSETS = (0.0, 0.5)
_CLEAR = 0.9  # The sieve thins out slowly where errors cover more than this of each step.
_FIRST_INTERVALS, _MOST_INTERVALS = 2**16, 2**20
_SIEVES = 300
_CANDIDATES = 16
_LATTICE_GAPS = 24
_WELL_FILLED = 0.2  # With less, looking at skipped values rules out too few moduli to pay.
_SLACK = 1 + 1e-5
_BATCH = 2**14
USUAL_MODULI = sorted(
    {2**bits + more for bits in range(2, 50) for more in (-1, 0, 1)}
    | {10**power + more for power in range(1, 16) for more in (-1, 0, 1)}
    | {2147483563, 4294967087, 4294967088}  # L'Ecuyer's combined generators.
)


class Grid(NamedTuple):
    """The points (k + offset) / modulus. Only a scaled grid has a modulus that is not whole."""

    modulus: float
    offset: float = 0.0


def binary_grid(floats: np.ndarray) -> Grid | None:
    """The coarsest grid k / 2^b or (k + 1/2) / 2^b that holds every number exactly."""
    scaled = floats * 2.0**53
    if not np.array_equal(scaled, np.floor(scaled)):
        return None
    words = scaled.astype(np.int64)
    ones = int(np.bitwise_or.reduce(words))
    step = ones & -ones
    if len(words) >= 8 and step < 2**52 and np.all(words & step):
        return Grid(2**52 // step, 0.5)
    return Grid(max(2**53 // step, 2))


class Distinct(NamedTuple):
    """Floats in order, and how often each came."""

    points: np.ndarray
    counts: np.ndarray
    last_place: float = 0.0  # If they have a fixed number of decimals.


class GridSearch:
    """Grids of up to `finest` steps that pass within `errors` of every number.

    Chance alone fits such a grid with odds of about exp(-`log_odds`).
    """

    def __init__(
        self, numbers: Distinct, errors: np.ndarray, log_odds: float, finest: float = math.inf
    ) -> None:
        self._log_odds = log_odds
        self._points, self._errors, self._last_place = numbers.points, errors, numbers.last_place
        telling = numbers.points > 0  # 0 lies on every grid.
        shown = _finest_shown(errors[telling], numbers.counts[telling], log_odds)
        self._finest = min(finest, _FINEST, shown, CROWDING / (2 * errors.max()))

    @functools.cached_property
    def _intervals(self) -> dict[float, np.ndarray]:
        return {offset: self._sift(offset) for offset in OFFSETS}

    def whole(self) -> list[Grid]:
        """The coarsest few with a whole modulus, coarsest first."""
        grids = []
        for offset, intervals in self._intervals.items():
            found = [np.ceil(low) + np.arange(min(high - low + 1, 16)) for low, high in intervals]
            grids += self._fitting(np.concatenate([USUAL_MODULI, *found]), offset)
        return sorted(grids)

    def nearly(self, size: int) -> list[Grid]:
        """Those with slightly fewer points than `size` rounded values. The sieve skips them."""
        taken = np.zeros(size + 1, bool)
        taken[np.rint(self._points * size).astype(np.intp)] = True
        grids = []
        for offset in OFFSETS:
            # With f points fewer, every (size / f)-th value is skipped.
            fewer = np.arange(max(size - int(self._finest), 1), size - int(_CLEAR * size) + 1)
            for turn in range(_SIEVES if taken.mean() > _WELL_FILLED else 0):
                skipped = np.minimum((turn + 0.5 + offset) * size / fewer, size)
                sure = (skipped % 1 != 0.5) & (skipped < size - 1)
                fewer = fewer[~(taken[np.rint(skipped).astype(np.intp)] & sure)]
            grids += self._fitting(size - fewer, offset)
        return sorted(grids)

    def scaled(self) -> Grid | None:
        """The same for a step of any size, such as 4.656613e-10 written for 1 / (2^31 - 1)."""
        points, errors = self._points[self._points > 0], self._errors[self._points > 0]
        # Some step fits any few values, and each that the errors can tell apart had its chance.
        needed = self._log_odds + math.log((points / errors).max())
        finest = _finest_shown(errors, np.ones(len(errors)), needed)
        grids = []
        for offset, intervals in self._intervals.items():
            for rough in intervals.mean(1):
                if not _FEWEST_STEPS <= rough <= min(finest, 1 / (2 * errors.max())):
                    continue
                steps = np.rint(points * rough - offset) + offset
                if steps.min() > 0:
                    least = ((points - errors) / steps).max()
                    most = ((points + errors) / steps).min()
                    if least <= most:
                        grids.append(Grid(float(2 / (least + most)), offset))
        return next(filter(self._is_real, sorted(grids)), None)

    def _sift(self, offset: float) -> np.ndarray:
        """The coarsest intervals of moduli that a sample of the numbers allows, one to a row."""
        points, errors = self._points, self._errors + self._points * 2.0**-52 + 1e-200
        low, high = self._first_intervals
        # From the smallest up, so that each number splits an interval into few.
        for rank in np.unique(np.geomspace(1, len(points), _SIEVES).astype(int) - 1):
            below, above = max(points[rank] - errors[rank], 1e-200), points[rank] + errors[rank]
            blurred = (above - below) * high >= 1
            first = np.ceil(below * low - offset - 1e-100)
            counts = np.where(blurred, 1, np.floor(above * high - offset) - first + 1)
            if not 0 < counts.sum() <= _MOST_INTERVALS:
                return np.empty((0, 2))
            parents = np.repeat(np.arange(len(low)), counts.astype(int))
            steps = (first + offset + counts - counts.cumsum())[parents] + np.arange(len(parents))
            low, high, cuts = low[parents], high[parents], ~blurred[parents]
            np.maximum(low, steps / above, out=low, where=cuts)
            np.minimum(high, steps / below, out=high, where=cuts & (steps > 0))
        return np.column_stack([low, high])[:_CANDIDATES]

    @functools.cached_property
    def _first_intervals(self) -> tuple[np.ndarray, np.ndarray]:
        """All moduli that the sieve can afford, and around the one that a lattice points to."""
        clear = min(self._finest, _CLEAR / (2 * self._errors[self._points > 0].min()))
        affordable = min(clear, _FIRST_INTERVALS / max(self._points[:9][-1], 1e-200))
        intervals = [(1.5, max(affordable, 1.5))]
        if affordable < clear and len(self._points) > 2:
            low, high = _lattice_moduli(self._points, self._errors)
            if affordable < high and low < clear:
                intervals.append((low, high))
        lows, highs = np.array(intervals).T
        return lows, highs

    def _fitting(self, moduli: np.ndarray, offset: float) -> list[Grid]:
        moduli = np.unique(moduli[(moduli >= 2) & (moduli <= self._finest)])
        order = self._shuffled
        while len(order) and len(moduli):
            batch, order = np.split(order, [_BATCH // len(moduli) + 1])
            steps = np.outer(self._points[batch], moduli) - offset
            near = abs(steps - np.rint(steps)) <= np.outer(self._errors[batch], moduli)
            moduli = moduli[near.all(0)]
        grids = (Grid(int(modulus), offset) for modulus in moduli[: 4 * _CANDIDATES])
        return list(filter(self._is_real, grids))

    @functools.cached_property
    def _shuffled(self) -> np.ndarray:
        """An order of the numbers, since neighbours rule out the same moduli."""
        return np.random.default_rng(0).permutation(len(self._points))

    def _is_real(self, grid: Grid) -> bool:
        """Whether the fit owes nothing to the spelling: all tenths lie close to eighths."""
        steps = self._points * grid.modulus - grid.offset
        if not np.diff(np.rint(steps)).all():  # A point is always spelled alike.
            return False
        if not (place := self._last_place * grid.modulus):
            return True
        steps += place * math.ceil(0.5 / place)  # Other decimals, which a real grid would miss.
        return bool(np.any(abs(steps - np.rint(steps)) > _SLACK * self._errors * grid.modulus))


def _finest_shown(errors: np.ndarray, counts: np.ndarray, log_odds: float) -> float:
    """The largest m that numbers with these errors fit by chance with odds below e^-log_odds / m.

    A number with error e fits with probability 2 e m, and says nothing once that reaches 1.
    """
    order = np.argsort(errors, kind="stable")
    chances = (counts * np.log(2 * errors))[order].cumsum()
    return math.exp(((-chances - log_odds) / (counts[order].cumsum() + 1)).max())


def _lattice_moduli(points: np.ndarray, errors: np.ndarray) -> tuple[float, float]:
    """Bounds on the modulus of which the sharpest gaps are most nearly whole steps, by LLL."""
    from flint import fmpz_mat

    gaps, slack = np.diff(points), errors[1:] + errors[:-1]
    chosen = np.lexsort((gaps, slack))[:_LATTICE_GAPS]
    pivot, *others = chosen[np.argsort(slack[chosen] / gaps[chosen])]
    # A vector holds the steps in the pivot, then how far each other gap is from whole steps.
    # Each is weighted so that the true modulus gives every entry the same size.
    scale = 2**64
    first_row, diagonal = [round(scale / gaps[pivot])], []
    for other in others:
        ratio = Fraction(gaps[other]) / Fraction(gaps[pivot])
        diagonal.append(round(scale / (slack[other] + slack[pivot] * float(ratio))))
        first_row.append(round(ratio * diagonal[-1]))
    rows = [
        [0] * (i + 1) + [entry] + [0] * (len(others) - i - 1) for i, entry in enumerate(diagonal)
    ]
    steps = abs(int(fmpz_mat([first_row, *rows]).lll()[0, 0])) // first_row[0]
    return steps / (gaps[pivot] + slack[pivot]), steps / max(gaps[pivot] - slack[pivot], 1e-200)
