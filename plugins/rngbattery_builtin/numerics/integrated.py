"""The law of one variable that a log density defines, known up to a constant.

The line is cut into pieces on which a polynomial matches the density. The cuts start on a log
scale around zero, each bound and each peak, so no location or scale has to be given. A density
that is infinite at a bound is continued as a power where floats grow too coarse to follow it.
"""

import math
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre, polynomial

from rngbattery import UsageError

LogDensity = Callable[[np.ndarray], np.ndarray]

_NODES, _WEIGHTS = legendre.leggauss(8)
_PROBES = np.array([-1 + 1e-9, 0, 1 - 1e-9])  # Where the polynomial is held to the density.
_TO_POWERS = np.linalg.inv(polynomial.polyvander(_NODES, _NODES.size - 1))
_TO_PROBES = polynomial.polyvander(_PROBES, _NODES.size - 1) @ _TO_POWERS

_FARTHEST = 2.0**480  # Its square is still a float.
_OCTAVES = np.concatenate([np.arange(-1000, -40, 4), np.arange(-40, 60), np.arange(60, 481, 4)])
_DISTANCES = 2.0 ** np.union1d(_OCTAVES, np.arange(-4, 14, 1 / 16))
_PEAK_SEARCH = 2.0 ** np.arange(-4, 14, 1 / 512)
_NEAREST = 2.0**-44  # To a bound, as a share of its size.
_NEGLIGIBLE = 1e-30
_MOST_PEAKS = 32
_MOST_PIECES = 2**15  # Of one round of halving.
_CHUNK = 2**13


class _End(NamedTuple):
    """Within `width` of a bound, the mass up to a distance grows as that distance to a power."""

    width: float
    mass: float
    power: float

    def within(self, distances: np.ndarray) -> np.ndarray:
        return self.mass * np.clip(distances / self.width, 0, 1) ** self.power

    def reach(self, masses: np.ndarray) -> np.ndarray:
        return self.width * np.minimum(masses / max(self.mass, 1e-300), 1) ** (1 / self.power)


class Integrated:
    """It has the methods of SciPy's newer kind of law, and keeps no hold on the function.

    `log_total` is the log of the density's integral. NaN counts as a density of zero.
    """

    def __init__(self, log_density: LogDensity, low: float, high: float) -> None:
        self.low, self.high = low, high
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            ask = _Asker(log_density)
            self._knots, logs = _refine(ask, _first_knots(ask, low, high))
            log_halves = np.log(np.diff(self._knots) / 2)[:, None]
            log_unit = float((logs + log_halves).max())
            heights = np.exp(logs + log_halves - log_unit)
            ends = [
                _end(ask, bound, float(knot), log_unit)
                for bound, knot in ((low, self._knots[0]), (high, self._knots[-1]))
            ]
        total = float((heights @ _WEIGHTS).sum()) + ends[0].mass + ends[1].mass
        self.log_total = log_unit + math.log(total)
        self._ends = [end._replace(mass=end.mass / total) for end in ends]
        self._masses = heights @ _WEIGHTS / total
        _require_resolved(self._knots, self._masses)
        self._densities = _TO_POWERS @ heights.T / total  # Per unit of a piece's own (-1, 1).
        self._integrals = polynomial.polyint(self._densities, lbnd=-1)
        self._below = np.append(0, np.cumsum(self._masses))
        self._above = np.append(np.cumsum(self._masses[::-1])[::-1], 0)

    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def cdf(self, x: np.ndarray) -> np.ndarray:
        piece, place = self._find(x)
        inside = self._below[piece] + self._part(piece, place)
        left, right = self._in_ends(x)
        return left + inside + (self._ends[1].mass - right)

    def ccdf(self, x: np.ndarray) -> np.ndarray:
        piece, place = self._find(x)
        inside = self._above[piece + 1] + (self._masses[piece] - self._part(piece, place))
        left, right = self._in_ends(x)
        return right + inside + (self._ends[0].mass - left)

    def pdf(self, x: np.ndarray) -> np.ndarray:
        """NaN between a bound and the pieces."""
        piece, place = self._find(x)
        density = 2 * _evaluate(self._densities, piece, place) / np.diff(self._knots)[piece]
        inside = (self._knots[0] <= x) & (x <= self._knots[-1])
        return np.where(inside, np.maximum(density, 0), np.nan)

    def icdf(self, levels: np.ndarray) -> np.ndarray:
        levels = np.asarray(levels, np.float64)
        left, right = self._ends
        piece = np.searchsorted(self._below[1:-1], levels - left.mass, "right")
        wanted = levels - left.mass - self._below[piece]
        place = np.clip(2 * wanted / np.maximum(self._masses[piece], 1e-300) - 1, -1, 1)
        integrals, densities = self._integrals[:, piece], self._densities[:, piece]
        for _ in range(5):  # Newton's method: the density varies little on a piece.
            excess = polynomial.polyval(place, integrals, tensor=False) - wanted
            slope = polynomial.polyval(place, densities, tensor=False)
            place = np.clip(place - excess / np.maximum(slope, 1e-300), -1, 1)
        x = self._knots[piece] + (place + 1) / 2 * np.diff(self._knots)[piece]
        x = np.where(levels < left.mass, self.low + left.reach(levels), x)
        return np.where(1 - levels < right.mass, self.high - right.reach(1 - levels), x)

    def mean(self) -> float:
        halves = np.diff(self._knots) / 2
        points = self._knots[:-1, None] + halves[:, None] * (_NODES + 1)
        inside = (points * polynomial.polyval(_NODES, self._densities)) @ _WEIGHTS
        return float(inside.sum() + self._knots[[0, -1]] @ [end.mass for end in self._ends])

    def _find(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The piece of each value, and its place there from -1 to 1."""
        x = np.clip(x, self._knots[0], self._knots[-1])
        piece = np.searchsorted(self._knots[1:-1], x, "right")
        return piece, 2 * (x - self._knots[piece]) / np.diff(self._knots)[piece] - 1

    def _part(self, piece: np.ndarray, place: np.ndarray) -> np.ndarray:
        part = np.clip(_evaluate(self._integrals, piece, place), 0, self._masses[piece])
        return np.where(place <= -1, 0, np.where(place >= 1, self._masses[piece], part))

    def _in_ends(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._ends[0].within(x - self.low), self._ends[1].within(self.high - x)


def _evaluate(coefficients: np.ndarray, piece: np.ndarray, place: np.ndarray) -> np.ndarray:
    return polynomial.polyval(place, coefficients[:, piece], tensor=False)


class _Asker:
    """Calls a log density with arrays or, if it cannot take them, with one number at a time."""

    def __init__(self, log_density: LogDensity) -> None:
        self._function = log_density
        self._takes_arrays = True

    def __call__(self, points: np.ndarray) -> np.ndarray:
        chunks = np.array_split(points.ravel(), points.size // _CHUNK + 1)
        logs = np.concatenate([self._ask(chunk) for chunk in chunks]).reshape(points.shape)
        return np.where(np.isfinite(logs), logs, -np.inf)  # A pole is one point, of no mass.

    def _ask(self, points: np.ndarray) -> np.ndarray:
        if self._takes_arrays:
            try:
                logs = np.asarray(self._function(points.copy()), np.float64)
                if logs.shape == points.shape:
                    return logs
            except Exception:  # If arrays are not the trouble, single numbers raise it again.
                pass
            self._takes_arrays = False
        return np.array([self._ask_one(point) for point in points])

    def _ask_one(self, point: np.ndarray) -> float:
        try:
            answer = self._function(point)
        except (ArithmeticError, ValueError):  # As from math.exp(1000) and math.log(0).
            return -math.inf
        except Exception as error:
            raise UsageError(f"the density raised {error!r} at {point:g}") from error
        if np.size(answer) != 1 or np.asarray(answer).dtype.kind not in "iuf":
            raise UsageError(f"the density must give one number for one number, not {answer!r}")
        return float(np.ravel(answer)[0])


def _first_knots(ask: _Asker, low: float, high: float) -> np.ndarray:
    first, last = (
        bound + side * min(max(abs(bound) * _NEAREST, _DISTANCES[0]), (high - low) / 1024)
        if math.isfinite(bound)
        else -side * _FARTHEST
        for side, bound in ((1, low), (-1, high))
    )

    def around(centres: list[float]) -> np.ndarray:
        parts = [np.array([first, last, *centres])]
        for centre in centres:
            distances = _DISTANCES[abs(centre) * 2.0**-44 < _DISTANCES]
            distances = distances if centre in (0, low, high) else distances[::4]
            parts += [centre - distances, centre + distances]
        points = np.concatenate(parts)
        return np.unique(points[(first <= points) & (points <= last)])

    knots = around([0.0, *filter(math.isfinite, (low, high))])
    if math.isfinite(high - low):
        knots = np.union1d(knots, np.linspace(first, last, 1025))
    tried = np.union1d(knots, np.clip([-_PEAK_SEARCH, _PEAK_SEARCH], first, last))
    logs = ask(tried)
    if logs.max() == -np.inf:
        raise UsageError(
            "the density is zero or NaN wherever it was tried: give bounds close to where it is not"
        )
    knots = np.union1d(knots, around(_peaks(ask, tried, logs)))
    return _without_remote(knots, ask(knots), low, high)


def _peaks(ask: _Asker, knots: np.ndarray, logs: np.ndarray) -> list[float]:
    """The tops of peaks too narrow for the knots. A log density points to them from far away."""
    inner, lower, higher = logs[1:-1], *np.sort([logs[:-2], logs[2:]], axis=0)
    found = np.flatnonzero((inner >= higher) & (inner > lower + 1))
    found = found[np.argsort(-inner[found])[:_MOST_PEAKS]]
    if not found.size:
        return []
    top, reach = knots[found + 1], knots[found + 2] - knots[found]
    for _ in range(18):
        points = np.clip(top[:, None] + np.outer(reach, np.linspace(-1, 1, 17)), *knots[[0, -1]])
        top, reach = points[np.arange(found.size), ask(points).argmax(axis=1)], reach / 8
    return top.tolist()


def _without_remote(knots: np.ndarray, logs: np.ndarray, low: float, high: float) -> np.ndarray:
    """Ends each endless tail where it has died out, since formulas break down at absurd values."""
    log_masses = logs + np.log(np.gradient(knots))
    usual = np.abs(knots) < 2.0**40
    if usual.any() and log_masses[usual].max() > -np.inf:
        dead = ~usual & (log_masses < log_masses[usual].max() + math.log(_NEGLIGIBLE))
        start = knots[dead & (knots < 0) & (low == -np.inf)].max(initial=-np.inf)
        stop = knots[dead & (knots > 0) & (high == np.inf)].min(initial=np.inf)
        knots = knots[(start <= knots) & (knots <= stop)]
    return knots


def _refine(ask: _Asker, knots: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Halves pieces until each is matched. Returns the knots, and the log density at the nodes."""
    starts, stops, log_total = knots[:-1], knots[1:], -np.inf
    kept: list[tuple[np.ndarray, np.ndarray]] = []
    while starts.size:
        halves = (stops - starts) / 2
        logs = ask(starts[:, None] + halves[:, None] * (np.append(_NODES, _PROBES) + 1))
        top = np.maximum(logs.max(axis=1), -1e300)
        heights = np.exp(logs - top[:, None])
        at_nodes, at_probes = np.hsplit(heights, [_NODES.size])
        log_masses = top + np.log(halves * (at_nodes @ _WEIGHTS))
        log_whole = np.logaddexp(log_total, np.logaddexp.reduce(log_masses))
        most = np.exp(top + np.log(2 * halves) - log_whole)
        error = np.abs(at_nodes @ _TO_PROBES.T - at_probes).max(axis=1)
        # Rounding, of the log density and of its argument, is a floor under the error.
        blur = np.spacing(np.maximum(np.abs(starts), np.abs(stops))) / halves
        matched = (error < 1e-8 + 1e-14 * np.abs(top) + 16 * blur) | (error * most < 1e-12)
        done = (matched & (heights.min(axis=1) > 0.3)) | (most < _NEGLIGIBLE) | (blur > 0.25)
        done |= (heights.min(axis=1) == 0) & (most < 1e-18)
        if np.count_nonzero(~done) > _MOST_PIECES:
            if np.minimum(error, 1) @ np.where(done, 0, most) > 1e-4:
                raise UsageError("the density is too rough or too noisy to be integrated")
            done[:] = True
        kept.append((starts[done], logs[done, : _NODES.size]))
        log_total = np.logaddexp.reduce(log_masses[done], initial=log_total)
        middles = (starts + halves)[~done]
        starts, stops = np.append(starts[~done], middles), np.append(middles, stops[~done])
    if log_total == -np.inf:
        raise UsageError("the density is zero except at single points")
    starts, logs = (np.concatenate(column) for column in zip(*kept, strict=True))
    order = np.argsort(starts)
    return np.append(starts[order], knots[-1]), logs[order]


def _require_resolved(knots: np.ndarray, masses: np.ndarray) -> None:
    finest = np.maximum(16 * np.spacing(np.abs(knots[1:])), _DISTANCES[0])
    unresolved = np.where(np.diff(knots) <= finest, masses, 0)
    if unresolved.sum() > 1e-6:
        raise UsageError(
            f"the density peaks too sharply at {round(knots[unresolved.argmax()], 12) + 0:g} to be "
            "integrated. If it is infinite there, make that point a bound"
        )


def _end(ask: _Asker, bound: float, knot: float, log_unit: float) -> _End:
    """What lies between the outermost knot and the bound."""
    if math.isinf(bound):
        if ask(np.array([knot]))[0] + math.log(abs(knot)) - log_unit > math.log(1e-12):
            raise UsageError(
                f"the density does not fall off fast enough towards {bound:g} to be integrated. "
                "Check the bounds, and that the function gives the log of the density"
            )
        return _End(1.0, 0.0, 1.0)
    width = abs(knot - bound)
    near, far = ask(np.array([knot, knot + (knot - bound)]))
    power = 1 + float(far - near) / math.log(2)
    if not math.isfinite(power) or near + math.log(width) - log_unit < math.log(_NEGLIGIBLE):
        return _End(width, 0.0, 1.0)
    if power < 1e-4:
        raise UsageError(f"the density grows too fast towards {bound:g} to be integrated")
    return _End(width, math.exp(near + math.log(width / power) - log_unit), power)
