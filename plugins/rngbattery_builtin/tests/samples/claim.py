"""The claimed law, read defensively: SciPy's CDFs range from exact and quick to neither.

A continuous law is asked about its own values. A discrete law is asked about positions: whole
numbers before any `loc`, or indices into a list of values.
"""

from typing import Any

import numpy as np

_TABLE_SIZE = 2**20
# Each CDF value of these is a long sum or an integral: 50 microseconds to 5 milliseconds.
_COSTLY = {"genhyperbolic", "geninvgauss", "hypergeom", "irwinhall", "kstwo", "ncx2", "skellam"}
_COSTLY |= {"ncf", "nct", "rice", "skewnorm"}
_SLOW = {"ksone", "levy_stable", "studentized_range"}


class Claim:
    """`cell_mass` is how finely the CDF can be tabulated, and `depth` how far into its tails."""

    cell_mass = 2.0**-15
    depth = 1e-22
    absolute_error = 0.0
    relative_error = 1e-9

    def __init__(self, law: Any) -> None:
        from scipy import stats

        family = getattr(law, "dist", None)
        self.discrete = hasattr(law, "pmf")
        self.name = getattr(family, "name", "")
        self.loc, self.scale = 0.0, 1.0
        self.atoms: np.ndarray | None = None
        self._law = law
        self._table: tuple[np.ndarray, np.ndarray] | None = None
        if family is not None:
            self._read_parameters(family)
        self.low, self.high = (float(end) for end in self._law.support())
        # SciPy's own discrete families rise and fall at most once. A user's may be a comb.
        own = type(family or getattr(law, "variable", law)).__module__.startswith("scipy.")
        self.smooth = not self.discrete or (own and not hasattr(family, "xk"))
        self.circular = self.name == "vonmises"
        if self.circular:
            self.low, self.high = self.loc - np.pi * self.scale, self.loc + np.pi * self.scale

        base = stats.rv_discrete if self.discrete else stats.rv_continuous
        lacks_cdf = getattr(type(family), "_cdf", None) is base._cdf
        if family is not None and hasattr(family, "xk"):
            self.atoms, masses = family.xk[family.pk > 0].astype(float), family.pk[family.pk > 0]
            self.low, self.high = 0.0, masses.size - 1.0
            self._tabulate(masses / masses.sum(), 0.0)
        elif lacks_cdf and self.discrete:
            self._sum_pmf()
        elif lacks_cdf or self.name in _SLOW:
            self.cell_mass, self.depth, self.absolute_error = 2.0**-7, 1e-7, 3e-8
            # SciPy's stable CDF is flat near one point, and off by up to 0.002 there.
            self.relative_error = 5e-3 if self.name == "levy_stable" else 1e-5
        elif self.name in _COSTLY:
            self.cell_mass = 2.0**-12

    def _read_parameters(self, family: Any) -> None:
        shapes = (family.shapes or "").replace(",", " ").split()
        given = dict(zip([*shapes, "loc", "scale"], self._law.args, strict=False)) | self._law.kwds
        self.loc, self.scale = float(given.get("loc", 0)), float(given.get("scale", 1))
        if self.discrete and self.loc:
            self._law = family(*(given[shape] for shape in shapes))

    def _sum_pmf(self) -> None:
        """SciPy would sum the whole PMF anew for each value of the CDF."""
        self.low = max(self.low, -_TABLE_SIZE / 2)
        masses = np.empty(0)
        while masses.sum() < 1 - 1e-12 and masses.size < _TABLE_SIZE:
            first = self.low + masses.size
            if first > self.high:
                break
            positions = np.arange(first, min(first + masses.size + 255, self.high) + 1)
            masses = np.append(masses, np.nan_to_num(self._law.pmf(positions)))
        self.absolute_error = 1e-11 + max(masses.sum() - 1, 0)
        self._tabulate(masses, max(1 - masses.sum(), 0))

    def _tabulate(self, masses: np.ndarray, rest: float) -> None:
        above = np.append(np.cumsum(masses[::-1])[::-1], 0) + rest
        self._table = np.append(0, np.cumsum(masses)), above

    def tail(self, side: int, positions: np.ndarray) -> np.ndarray:
        """P(X <= position) on side -1, P(X > position) on side 1. NaN where SciPy cannot say."""
        if self._table is not None:
            column = self._table[side > 0]
            known = np.append(column, np.nan)
            return known[np.clip(positions - self.low + 1, 0, column.size).astype(np.intp)]
        if self.circular:
            positions = np.clip(positions, self.low, self.high)
        tails = self._ask("sf" if side > 0 else "cdf", positions)
        return np.where((tails > -1e-12) & (tails < 1 + 1e-12), np.clip(tails, 0, 1), np.nan)

    def density(self, positions: np.ndarray) -> np.ndarray:
        """A second opinion on the CDF. NaN where there is none."""
        if self._table is not None or not self.smooth:
            return np.full(positions.shape, np.nan)
        return self._ask("pmf" if self.discrete else "pdf", positions)

    def quantiles(self, levels: list[float]) -> np.ndarray:
        """Rough ones: they only say where to start looking."""
        if self._table is not None:
            return self.low + np.searchsorted(self._table[0][1:-1], levels)
        points = self._ask("ppf", np.array(levels))
        if np.isnan(points).any():
            guesses = self._law.mean() + self._law.var() ** 0.5 * 3 * (np.array(levels) - 0.5)
            points = np.where(np.isnan(points), np.nan_to_num(guesses), points)
        return np.clip(points, self.low, self.high)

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
        try:
            return np.asarray(getattr(self._law, method)(points), np.float64)
        except (ArithmeticError, RuntimeError, ValueError):
            if points.size <= 1:
                return np.full(points.shape, np.nan)
            return np.concatenate([self._ask(method, half) for half in np.array_split(points, 2)])
