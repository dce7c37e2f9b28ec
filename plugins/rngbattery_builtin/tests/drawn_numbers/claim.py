"""The claimed law, read defensively: SciPy's CDFs range from exact and quick to neither.

A continuous law is asked about its own values. A discrete law is asked about positions: whole
numbers before any `loc`, or indices into a list of values.
"""

import contextlib
import math
from typing import Any

import numpy as np

from rngbattery import UsageError
from rngbattery_builtin.numerics.integrated import Integrated
from rngbattery_builtin.tests.drawn_numbers.known_limits import TRUSTED_REACH, refuse_known_limits

FINEST = 2**15  # Cells.

_TABLE_SIZE = 2**20
_BISECTIONS = 300
_NEARLY_ONE = 1e-3  # A constant may have been rounded. The law is then scaled to a total of 1.
# Each CDF value of these is a long sum or an integral: 50 microseconds to 5 milliseconds.
_COSTLY = {"genhyperbolic", "geninvgauss", "irwinhall", "kstwo", "ncx2", "skellam"}
_COSTLY |= {"ncf", "nct", "rice", "skewnorm"}
_SLOW = {"ksone", "levy_stable", "studentized_range"}
_NOT_NORMALIZED = (
    ", so it is not normalized. For a density known up to a constant, use rngbattery.laws.density"
)
_SCIPY_FAILURES = (
    ArithmeticError,
    LookupError,
    MemoryError,
    RuntimeError,
    SystemError,
    TypeError,
    ValueError,
)


class Claim:
    """`cell_mass` is how finely the CDF can be tabulated, and `depth` how far into its tails."""

    cell_mass = 1 / FINEST
    depth = 1e-22
    absolute_error = 0.0
    relative_error = 1e-9

    def __init__(self, law: Any, cells: int = FINEST) -> None:
        from scipy import stats

        family = getattr(law, "dist", None)
        self.discrete = hasattr(law, "pmf")
        self.name = getattr(family, "name", "")
        self.loc, self.scale = 0.0, 1.0
        self.atoms: np.ndarray | None = None
        self._law = law
        self._table: tuple[np.ndarray, np.ndarray] | None = None
        self._integrated: Integrated | None = None
        self.is_scipys = type(family or getattr(law, "variable", law)).__module__.startswith(
            "scipy."
        )
        if family is not None:
            self._read_parameters(family)
            refuse_known_limits(law, self._shapes, cells < FINEST)
        self.low, self.high = (float(end) for end in self._law.support())
        # SciPy's own discrete families rise and fall at most once. A user's may be a comb.
        self.smooth = not self.discrete or (self.is_scipys and not hasattr(family, "xk"))
        self.reach = math.inf
        if self.is_scipys and self.name in TRUSTED_REACH:
            self.reach = TRUSTED_REACH[self.name](*self._shapes) * self.scale
        self.circular = self.name == "vonmises"
        if self.circular:
            self.low, self.high = self.loc - np.pi * self.scale, self.loc + np.pi * self.scale

        base = stats.rv_discrete if self.discrete else stats.rv_continuous
        lacks_cdf = getattr(type(family), "_cdf", None) is base._cdf
        if family is not None and hasattr(family, "xk"):
            self.atoms, masses = family.xk[family.pk > 0].astype(float), family.pk[family.pk > 0]
            self.low, self.high = 0.0, masses.size - 1.0
            self._tabulate(masses / masses.sum(), 0.0)
        elif self.name == "hypergeom" and self.is_scipys:
            self._tabulate_hypergeometric(*self._shapes)
        elif lacks_cdf and self.discrete:
            self._sum_pmf()
        elif lacks_cdf and not self.is_scipys:
            self._integrate_own_density(family)
        elif family is not None and not self.is_scipys and not self.discrete:
            self._require_whole_cdf(family)
        elif self.name in _SLOW or (lacks_cdf and not self.prefer_density()):
            self.cell_mass, self.depth, self.absolute_error = 2.0**-7, 1e-7, 3e-8
            # SciPy's stable CDF is flat near one point, and off by up to 0.002 there.
            self.relative_error = 5e-3 if self.name == "levy_stable" else 1e-5
        elif self.name in _COSTLY:
            self.cell_mass = 2.0**-12
        elif self.name in ("binom", "nbinom", "beta"):
            # The incomplete beta function slows down as its parameters grow.
            size = min(self._shapes) if self.name == "beta" else self._shapes[0]
            self.cell_mass *= 2 ** int(np.clip(np.log2(size + 1.0) / 4 - 6, 0, 7))
        self.cell_mass = max(self.cell_mass, 1 / cells)
        self._find_landmarks()

    def _find_landmarks(self) -> None:
        """Rough quantiles, which only say where to start looking."""
        self.landmarks = np.clip(self._quantiles([0.001, 0.25, 0.5, 0.75, 0.999]), -1e307, 1e307)

    def _read_parameters(self, family: Any) -> None:
        shapes = (family.shapes or "").replace(",", " ").split()
        given = dict(zip([*shapes, "loc", "scale"], self._law.args, strict=False)) | self._law.kwds
        self.loc, self.scale = float(given.get("loc", 0)), float(given.get("scale", 1))
        self._shapes = [given[shape] for shape in shapes]
        if self.discrete and self.is_scipys:  # SciPy's sums and products of integers overflow.
            self._shapes = [shape if np.ndim(shape) else float(shape) for shape in self._shapes]
        if self.discrete and (self.loc or self._shapes):
            self._law = family(*self._shapes)

    def _require_whole_cdf(self, family: Any) -> None:
        try:
            ends = (np.array([self.low, self.high]) - self.loc) / self.scale
            first, last = family._cdf(ends, *self._shapes)
        except _SCIPY_FAILURES:
            return
        if abs(first) + abs(last - 1) > _NEARLY_ONE:
            raise UsageError(f"the law's CDF runs from {first:.4g} to {last:.4g}{_NOT_NORMALIZED}")

    def _integrate_own_density(self, family: Any) -> None:
        # The method may take only single numbers, which SciPy's public wrapper would hide.
        def log_density(values: np.ndarray) -> np.ndarray:
            return family._logpdf((values - self.loc) / self.scale, *self._shapes)

        self._integrated = Integrated(log_density, self.low, self.high)
        total = np.exp(self._integrated.log_total) / self.scale
        if not abs(total - 1) < _NEARLY_ONE:
            raise UsageError(f"the law's density integrates to {total:.4g}{_NOT_NORMALIZED}")

    def prefer_density(self) -> bool:
        """Take the CDF of one of SciPy's laws from its density, if that integrates to 1."""
        if (
            self.discrete
            or not self.is_scipys
            or self.name in _SLOW
            or self._integrated is not None
        ):
            return False
        with contextlib.suppress(UsageError):
            integrated = Integrated(lambda x: np.log(self._ask("pdf", x)), self.low, self.high)
            if abs(integrated.log_total) < 1e-6:
                self._integrated = integrated
                self._find_landmarks()
        return self._integrated is not None

    def mean(self) -> float:
        with contextlib.suppress(*_SCIPY_FAILURES):
            return float((self._integrated or self._law).mean())
        return math.nan

    def deviation(self) -> float:
        with contextlib.suppress(*_SCIPY_FAILURES):
            return math.sqrt(self._law.var())
        return math.nan

    def _sum_pmf(self) -> None:
        """SciPy would sum the whole PMF anew for each value of the CDF."""
        self.low = max(self.low, -_TABLE_SIZE / 2)
        masses = np.empty(0)
        while abs(masses.sum() - 1) > 1e-12 and masses.size < _TABLE_SIZE:
            first = self.low + masses.size
            if first > self.high:
                break
            positions = np.arange(first, min(first + masses.size + 255, self.high) + 1)
            masses = np.append(masses, np.nan_to_num(self._ask("pmf", positions)))
            if masses.sum() > 1 and masses[-1] < 1e-16:
                break
        total, whole = masses.sum(), self.low + masses.size > self.high
        whole |= total > 1 or masses[masses.size // 2 :].sum() < 1e-9 * total
        if whole and not abs(total - 1) < _NEARLY_ONE:
            whose = (
                "SciPy's probabilities at these parameters"
                if self.is_scipys
                else "the probabilities"
            )
            raise UsageError(f"{whose} add up to {total:.4g}, so the law is not normalized")
        masses /= total if whole else 1
        self.absolute_error = 1e-11 + (abs(total - 1) if whole else 0)
        self._tabulate(masses, max(1 - masses.sum(), 0))

    def _tabulate_hypergeometric(self, total: float, good: float, taken: float) -> None:
        """From the ratios of its terms. SciPy's CDF takes seconds in a large population."""
        mean = good * taken / max(total, 1)
        reach = 14 * math.sqrt(mean * (1 - max(good, taken) / max(total, 1))) + 60
        if reach > _TABLE_SIZE:
            self.cell_mass = 2.0**-12
            return
        k = np.arange(max(self.low, math.floor(mean - reach)), min(self.high, mean + reach))
        ratios = (good - k) * (taken - k) / (k + 1) / (total - good - taken + k + 1)
        logs = np.append(0, np.cumsum(np.log(ratios)))
        masses = np.exp(logs - logs.max())
        self._tabulate(masses / masses.sum(), 0.0, k[0] if k.size else self.low)

    def _tabulate(self, masses: np.ndarray, rest: float, first: float | None = None) -> None:
        self._first = self.low if first is None else first
        above = np.append(np.cumsum(masses[::-1])[::-1], 0) + rest
        self._table = np.append(0, np.cumsum(masses)), above

    def tail(self, side: int, positions: np.ndarray) -> np.ndarray:
        """P(X <= position) on side -1, P(X > position) on side 1. NaN where SciPy cannot say."""
        if self._table is not None:
            column = self._table[side > 0]
            known = np.append(column, np.nan if self._table[1][-1] else column[-1])
            return known[np.clip(positions - self._first + 1, 0, column.size).astype(np.intp)]
        if self.circular:
            positions = np.clip(positions, self.low, self.high)
        tails = self._ask("sf" if side > 0 else "cdf", positions)
        return np.where((tails > -1e-12) & (tails < 1 + 1e-12), np.clip(tails, 0, 1), np.nan)

    def density(self, positions: np.ndarray) -> np.ndarray:
        """A second opinion on the CDF. NaN where there is none."""
        if self._table is not None or not self.smooth:
            return np.full(positions.shape, np.nan)
        if self.name == "randint":  # SciPy's passes through int64.
            return np.full(positions.shape, 1 / (self.high - self.low + 1))
        return self._ask("pmf" if self.discrete else "pdf", positions)

    def _quantiles(self, levels: list[float]) -> np.ndarray:
        if self._table is not None:
            return self._first + np.searchsorted(self._table[0][1:-1], levels)
        points = np.full(len(levels), np.nan)
        if not self.discrete:  # SciPy's search for a quantile of a huge discrete law may not end.
            points = self._ask("ppf", np.array(levels))
        return np.clip(
            self._bisect(levels) if np.isnan(points).any() else points, self.low, self.high
        )

    def _bisect(self, levels: list[float]) -> np.ndarray:
        ends = [self.low - self.discrete, self.high]
        for end, side in enumerate((-1, 1)):
            reach, start = 1.0, min(max(0, self.low), self.high)
            while np.isinf(ends[end]) and reach < 1e300:
                reach *= 4
                if self.tail(side, np.array([start + side * reach]))[0] < 1e-4:
                    ends[end] = start + side * reach
        lower, upper = (np.full(len(levels), np.clip(end, -1e300, 1e300)) for end in ends)
        mass_below, mass_above = np.zeros(len(levels)), np.ones(len(levels))
        for step in range(_BISECTIONS):
            # Uneven steps get around a point at which the CDF is NaN.
            middle = lower + (upper - lower) * (0.4 if step % 2 else 0.6)
            middle = np.maximum(np.floor(middle), lower + 1) if self.discrete else middle
            active = np.flatnonzero((mass_above - mass_below > 2e-4) & (middle < upper))
            cdf = self.tail(-1, middle[active])
            if np.isnan(cdf).all():
                break
            for moved, point, mass in (
                (cdf < np.take(levels, active), lower, mass_below),
                (cdf >= np.take(levels, active), upper, mass_above),
            ):
                point[active[moved]], mass[active[moved]] = middle[active[moved]], cdf[moved]
        return upper

    def values(self, positions: np.ndarray) -> np.ndarray:
        if self.atoms is not None:
            return self.loc + self.atoms[np.clip(positions, 0, self.high).astype(np.intp)]
        return self.loc + positions if self.discrete else positions

    def thresholds(self, positions: np.ndarray) -> np.ndarray:
        """Values that part the draws up to each position from those after it."""
        if not self.discrete:
            return positions
        return self.values(positions) / 2 + self.values(positions + 1) / 2

    def positions(self, values: np.ndarray) -> np.ndarray:
        """The last position at or below each value."""
        if self.atoms is not None:
            return np.searchsorted(self.atoms, values - self.loc, "right") - 1.0
        return np.floor(values - self.loc) if self.discrete else values

    def _ask(self, method: str, points: np.ndarray) -> np.ndarray:
        if self._integrated is not None:
            return getattr(self._integrated, {"sf": "ccdf", "ppf": "icdf"}.get(method, method))(
                points
            )
        try:
            return np.asarray(getattr(self._law, method)(points), np.float64).reshape(points.shape)
        except _SCIPY_FAILURES:
            if points.size <= 1:
                return np.full(points.shape, np.nan)
            return np.concatenate([self._ask(method, half) for half in np.array_split(points, 2)])
