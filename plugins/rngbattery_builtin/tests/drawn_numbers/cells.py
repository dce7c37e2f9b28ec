"""A law as tens of thousands of cells, whose probabilities are known to within a margin.

Cell j holds the values above edge j - 1, up to edge j. The margins cover rounding and the error
of the CDF. Each test takes the probabilities within them that suit the data best, so its p-value
is conservative however the sampler rounds.
"""

import math
import warnings
from typing import NamedTuple

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import SourceInfo
from rngbattery_builtin.tests.drawn_numbers.claim import FINEST, Claim
from rngbattery_builtin.tests.drawn_numbers.partition import centre_and_spread, cut_half
from rngbattery_builtin.tests.drawn_numbers.rounding import Rounding

_EXACT_TAIL = 1e-20  # A CDF that can give so small a tail is not 1 minus something.
_ROUGH = 2e-3  # Of a sixth difference, which makes an error up to 20 times as large.


class Chances(NamedTuple):
    """Probabilities, and the least and the most that rounding can make of them."""

    nominal: np.ndarray
    least: np.ndarray
    most: np.ndarray

    def nearest(self, counts: np.ndarray, total: int) -> np.ndarray:
        return np.clip(counts / total, self.least, self.most)


class Cells:
    """`bounds`, `below`, `above`, `down` and `up` have one entry for each cut: cut 0 lies before
    the first cell, and cut `count` after the last. The CDF at a cut is `below`, less at most
    `down` or plus at most `up`.
    """

    def __init__(self, source: SourceInfo, most: int = FINEST) -> None:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            self.claim = Claim(source.law, most)
            fits = self._cut(source)
            if not (fits and self._follows_density()):
                # Either may be the wrong one.
                fits = (
                    self._cut(source) if self.claim.prefer_density() else fits and self._is_sane()
                )
            if not fits:
                raise UsageError("SciPy cannot compute the CDF of this law at these parameters")
            self._add_margins()

    def _cut(self, source: SourceInfo) -> bool:
        """False if the CDF makes no sense."""
        claim = self.claim
        self.rounding = Rounding(source, claim)
        centre, self.spread = centre_and_spread(claim, self.rounding)
        left, right = (cut_half(claim, self.rounding, s, centre, self.spread) for s in (-1, 1))
        if not abs(left.tails[0] + right.tails[0] - 1) < 1e-3:
            return False
        self.centre = float(claim.values(np.array([centre]))[0])
        self.overflow = left.overflow + right.overflow
        positions = np.append(left.positions[::-1], right.positions[1:])
        below = np.append(left.tails[::-1], 1 - right.tails[1:])
        above = np.append(1 - left.tails[:0:-1], right.tails)
        inside = (positions > claim.low - claim.discrete) & (positions < claim.high)
        self.edges = claim.thresholds(positions[inside])
        ends = claim.values(np.array([claim.low, claim.high]))
        self.support = float(ends[0]), float(ends[1])
        half = claim.discrete / 2
        self.bounds = np.concatenate([ends[:1] - half, self.edges, ends[1:] + half])
        self.below = np.concatenate([[0], below[inside], [1]])
        self.above = np.concatenate([[1], above[inside], [0]])
        self.count = self.edges.size + 1
        self.masses = self._mass(np.arange(self.count), np.arange(1, self.count + 1))
        self.levels = self.below[:-1] + self.masses / 2  # The middle of each cell, in (0, 1).
        self.widths = np.diff(self.bounds)
        own = np.pad(np.nan_to_num(self.masses / self.widths), 1)
        self.densities = np.maximum(own[1:-1], np.maximum(own[:-2], own[2:]))  # Upper estimates.
        return True

    def _follows_density(self) -> bool:
        """Whether the cells hold what the density says. The CDF of gennorm(200) is flat at 0."""
        if self.claim.discrete or self.claim.absolute_error:
            return True
        ends = self.claim.density(self.bounds)
        least, most = np.sort([ends[:-1], ends[1:]], axis=0) * self.widths
        excess = np.maximum(self.masses - 1.01 * most, least / 1.01 - self.masses)
        small = (self.masses < 1.01 * self.claim.cell_mass) | (most < 1.1 * least)
        lost = self.masses[np.isinf(self.widths)].sum()
        lost += self.masses[~np.isfinite(least)].sum()
        return bool(np.nansum(excess[small & (excess > 0)]) + lost < 1e-4)

    def _is_sane(self) -> bool:
        """Whether a CDF that the density does not bear out is smooth, and in the right place."""
        claim, (low, high) = self.claim, self.claim.landmarks[[1, 3]]
        if not claim.is_scipys:
            return True
        blur = 1e4 * float(self.rounding.slack(np.array([low, high])).max())
        if blur < high - low < min(abs(low), abs(high)):
            levels = claim.tail(-1, np.linspace(low, high, 65))
            if not np.abs(np.diff(levels, 6)).max() < _ROUGH:
                return False
        # A median is within one standard deviation of the mean.
        return not abs(self.centre - claim.mean()) > 1.01 * claim.deviation() + blur

    def _add_margins(self) -> None:
        claim, edges = self.claim, self.edges
        below, above = self.below[1:-1], self.above[1:-1]
        blur = self.rounding.blur(edges)
        down = np.where(blur > 0, 1.5 * blur * self.densities[1:], 0)
        up = down.copy()
        # Where the density cannot be taken as flat over the blur, ask the law itself.
        narrow = blur > 0.05 * np.minimum(self.widths[:-1], self.widths[1:]).clip(max=self.spread)
        narrow |= (blur > 0) & (not claim.smooth)
        for side, tails, near in ((-1, below, below <= above), (1, above, below > above)):
            asked = np.flatnonzero(narrow & near)
            for margin, moved, sign in ((down, edges - blur, -1), (up, edges + blur, 1)):
                change = np.abs(claim.tail(side, claim.positions(moved[asked])) - tails[asked])
                margin[asked] = np.where(np.isnan(change), self.masses[asked + (sign > 0)], change)

        tail = np.minimum(below, above)
        error = claim.absolute_error + claim.relative_error * tail
        for tails, near in ((below, below <= above), (above, below > above)):
            error[near] += 0 if ((tails > 0) & (tails < _EXACT_TAIL)).any() else 2.0**-52
        # A grid of uniforms can empty a far tail, but cannot put much more into an endless one.
        grain = self.rounding.grain
        endless = self._remote_ends(grain)
        up += error + (np.minimum(grain, 3 * below) if endless[0] else grain)
        down += error + (np.minimum(grain, 3 * above) if endless[1] else grain)
        self.down, self.up = np.pad(np.minimum(down, below), 1), np.pad(np.minimum(up, above), 1)

    def _remote_ends(self, grain: float) -> tuple[bool, bool]:
        """Which ends lie so far beyond the last uniform but 0 or 1 that they are outliers."""
        first = np.searchsorted(self.below, grain)
        last = self.count - np.searchsorted(self.above[::-1], grain)
        gaps = self.bounds[first - 1] - self.support[0], self.support[1] - self.bounds[last + 1]
        return not gaps[0] <= self.spread, not gaps[1] <= self.spread

    def _mass(self, start: np.ndarray, stop: np.ndarray) -> np.ndarray:
        left, right = self.below[stop] - self.below[start], self.above[start] - self.above[stop]
        return np.maximum(np.where(self.below[start] < 0.5, left, right), 0)

    def between(self, start: np.ndarray, stop: np.ndarray) -> Chances:
        """The probabilities from each cut in `start` to the one in `stop`."""
        mass = self._mass(start, stop)
        least = np.maximum(mass - self.up[start] - self.down[stop], 0)
        return Chances(mass, least, np.minimum(mass + self.down[start] + self.up[stop], 1))

    def cuts_at(self, levels: np.ndarray) -> np.ndarray:
        """The distinct cuts nearest to the given values of the CDF, with the first and the last."""
        if self.count == 1:
            return np.arange(2)
        nearest = np.clip(np.searchsorted(self.levels, levels), 1, self.count - 1)
        return np.unique(np.concatenate([[0], nearest, [self.count]]))

    def equal_cuts(self, groups: int) -> np.ndarray:
        return self.cuts_at(np.arange(1, groups) / groups)

    def middles(self) -> np.ndarray:
        """A value for each cell. A cell without end is stood for by its one edge."""
        if self.claim.atoms is not None:
            return self.claim.values(self.claim.positions(self.bounds[1:]))
        start, stop = self.bounds[:-1], self.bounds[1:]
        start, stop = np.where(np.isinf(start), stop, start), np.where(np.isinf(stop), start, stop)
        return start / 2 + stop / 2

    def point_masses(self) -> np.ndarray:
        """For each cell, a bound on the probability that a sound sampler gives any one value."""
        with np.errstate(all="ignore"):
            farthest = np.maximum(np.abs(self.bounds[:-1]), np.abs(self.bounds[1:]))
            masses = 2 * self.densities * self.rounding.spacing(farthest)
        masses[self.masses > 1.01 * self.claim.cell_mass] = 1  # It could not be cut any finer.
        # Sound samplers spend a few of their uniform's bits on other things.
        return np.nan_to_num(masses, nan=1) + max(2 * self.rounding.grain, 2.0**-44)

    def spell(self, value: float, apart: float = math.inf) -> str:
        """Enough digits to tell `value` from the centre, the ends, and a value `apart` from it."""
        value = float(value)
        if value == 0 or not math.isfinite(value):
            return f"{value:g}"
        gaps = [abs(value - end) for end in self.support] + [self.spread, abs(apart)]
        gap = min((gap for gap in gaps if gap > 0), default=1)
        digits = 3 + max(round(math.log10(abs(value)) - math.log10(min(gap, 1e308)) - 0.2), 0)
        if 1 <= abs(value) < 1e15:
            digits = max(digits, len(str(int(abs(value)))) + self.claim.discrete)
        return f"{value:.{min(digits, 17)}g}"

    def describe(self, start: int, stop: int) -> str:
        """Where the cells from cut `start` to cut `stop` lie, in words."""
        low, high = float(self.bounds[start]), float(self.bounds[stop])
        apart = high - low
        if self.claim.discrete and math.isfinite(apart):
            positions = self.claim.positions(np.array([low, high])) + np.array([1, 0])
            low, high = self.claim.values(positions).tolist()
            if low == high:
                return f"equal to {self.spell(low, apart)}"
        if (start == 0 and not self.claim.discrete) or math.isinf(low):
            return f"below {self.spell(high)}"
        if (stop == self.count and not self.claim.discrete) or math.isinf(high):
            return f"above {self.spell(low)}"
        return f"from {self.spell(low, 10 * apart)} to {self.spell(high, 10 * apart)}"
