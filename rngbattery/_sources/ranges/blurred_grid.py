"""Grids that are finer than the rounding of their floats.

Some rounded values then stand for more points than others, and come more often.
"""

import math

import numpy as np

from rngbattery._sources.ranges.float_grid import CROWDING, OFFSETS, USUAL_MODULI, Distinct, Grid
from rngbattery._sources.ranges.rounding import Decimals, Rounding

_TIE = 1e-7  # In steps: above the error of a double, where ties are common.
_LOG_ODDS = 12
_SHORTEST_BEAT = 10  # A shorter pattern, such as a last digit that is even too often, is a fault.


def points_behind(floats: np.ndarray, grid: Grid, how: Rounding) -> tuple[np.ndarray, np.ndarray]:
    """The first of the grid's points that round to each float, and how many do."""
    below, above = how.reach(floats)
    # A tie goes to the float whose last digit is even.
    ties = np.where(np.rint(floats / (2 * above)) % 2, -_TIE, _TIE)
    first = np.ceil((floats - below) * grid.modulus - grid.offset - ties)
    return first, np.ceil((floats + above) * grid.modulus - grid.offset + ties) - first


def beating_grid(numbers: Distinct, how: Decimals) -> Grid | None:
    """The grid behind a beat in how often each decimal comes, if it leaves nothing unexplained."""
    size = 10**how.places
    cells = np.rint(numbers.points * size).astype(np.intp)
    counts = np.bincount(cells, numbers.counts, size)[1:size]  # The ends have shares of their own.
    drawn = counts.sum()
    waves = abs(np.fft.rfft(counts - counts.mean(), size))
    beat = int(waves.argmax())
    if waves[beat] ** 2 <= drawn * (math.log(size) + _LOG_ODDS):
        return None
    if size // math.gcd(beat, size) <= _SHORTEST_BEAT:
        return None
    crowding = math.sin(math.pi * beat / size) / math.pi * drawn / waves[beat]
    turns = range(max(int(0.8 * crowding) - 1, 1), int(min(1.2 * crowding, CROWDING)) + 3)
    moduli = [turn * size + sign * beat for turn in turns for sign in (-1, 1)]
    moduli = sorted({*moduli} & {*USUAL_MODULI}) or moduli
    grids = [Grid(modulus, offset) for modulus in moduli if modulus > size for offset in OFFSETS]
    if (grid := likeliest(numbers, grids, how)) is None:
        return None
    behind = points_behind(np.arange(1, size) / size, grid, how)[1].clip(0.01)
    expected = drawn * behind / behind.sum()
    misfit = ((counts - expected) ** 2 / expected).sum() - size
    return grid if misfit < 7 * math.sqrt(2 * size) else None


def likeliest(numbers: Distinct, grids: list[Grid], how: Rounding) -> Grid | None:
    """The grid that best explains how often each float came, if it beats having no grid."""
    inner = numbers.points % 1 > 0  # The ends have shares of their own.
    points, counts = numbers.points[inner], numbers.counts[inner]
    ends = np.array([0.0, 1.0])
    below_end, above_end = how.reach(ends)
    shares = np.add(*how.reach(points)) / (1 - above_end[0] - below_end[1])

    def log_odds(grid: Grid) -> float:
        behind = np.maximum(points_behind(points, grid, how)[1], 0.01)
        (zero, one), (at_zero, _) = points_behind(ends, grid, how)
        oddity = math.log(grid.modulus) / (2 if grid.modulus in USUAL_MODULI else 1)
        return float(counts @ np.log(behind / (one - zero - at_zero) / shares)) - oddity

    odds, grid = max(((log_odds(grid), grid) for grid in grids), default=(0, None))
    return grid if odds > _LOG_ODDS else None
