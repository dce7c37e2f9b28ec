"""Two samples of vectors: each coordinate, other directions, and coordinates together."""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.drawn_objects.reference.numbers import Ranked
from rngbattery_builtin.tests.drawn_objects.reference.pooled import Cells, score_z, worst_of
from rngbattery_builtin.tests.drawn_objects.reference.wording import in_both
from rngbattery_builtin.tests.drawn_objects.shuffles import tracked
from rngbattery_builtin.tests.drawn_objects.words import heat_map, told_apart

_MOST_COORDINATES = 256
_MOST_AXES = 6
# A direction that should not vary may do so by this much: a singular covariance has eigenvalues of
# 1e-16, and a sampler takes their square roots.
_FLAT = 2.0**-21
_CLEAR_OF_ROUNDING = 1000
_MOST_JOINED = 8
_SIDE = 8  # Of the cells on which coordinates are counted together.


class Vectors:
    """`pooled` has a row for each coordinate, which holds the draws under test first."""

    def __init__(self, pooled: np.ndarray, size: int, shape: tuple[int, ...], blur: float) -> None:
        self._all, self._size, self._shape, self._blur = pooled, size, shape, blur
        self._other = pooled.shape[1] - size
        self._chosen = tracked(len(pooled), _MOST_COORDINATES)

    def compare(self) -> list[Outcome]:
        found, scores, groups = [], [], []
        for index in self._chosen:
            values = self._all[index]
            ranked = self._ranked(values, self._blur * _scale(values))
            found.append(ranked.compare("", f"coordinate {self._name(index)}"))
            coarse = np.unique(np.searchsorted(ranked.scores, np.linspace(-2.5, 2.5, 31)))
            coarse = coarse[(coarse > 0) & (coarse < ranked.scores.size)]
            cell = np.searchsorted(ranked.cuts[coarse - 1], values)
            starts, pooled = np.append(0, coarse), ranked.cells.pooled
            weights = np.add.reduceat(pooled, starts)
            table = np.add.reduceat(pooled * ranked.scores, starts) / weights
            scores.append(table.astype(np.float32)[cell])
            levels = (np.cumsum(weights) - weights / 2) / values.size
            groups.append((levels * _SIDE).astype(np.uint8)[cell])
        outcomes = [worst_of("coordinates", found), worst_of("directions", self._directions())]
        if len(scores) > 1:
            outcomes += [self._products(np.array(scores)), self._together(np.array(groups))]
        return outcomes

    def _name(self, index: int) -> str:
        place = [int(i) for i in np.unravel_index(index, self._shape)]
        return str(place if len(place) > 1 else place[0])

    def _ranked(self, values: np.ndarray, floor: float) -> Ranked:
        return Ranked(values[: self._size], values[self._size :], self._blur, floor)

    def _directions(self) -> Iterable[Outcome]:
        whole = self._all.clip(-1e100, 1e100)
        lengths = np.sqrt(np.einsum("ij,ij->j", whole, whole))
        floor = _FLAT * _scale(lengths) * math.sqrt(len(whole))
        yield self._ranked(lengths, floor).compare("", "the length")
        yield self._ranked(whole.sum(axis=0), floor).compare("", "the sum of the coordinates")
        yield self._ranked(abs(whole).max(axis=0), floor).compare("", "the largest absolute value")
        some = whole[self._chosen]
        roundings = self._blur * np.array([_scale(row) for row in some])
        some -= some.mean(axis=1, keepdims=True)
        spreads = some.std(axis=1)
        varying = spreads > _CLEAR_OF_ROUNDING * roundings
        if varying.any():
            floor = max((roundings[varying] / spreads[varying]).max(), _FLAT) * math.sqrt(len(some))
            yield from self._components(some[varying] / spreads[varying, None], floor)

    def _components(self, standard: np.ndarray, floor: float) -> Iterable[Outcome]:
        variances, axes = np.linalg.eigh(standard @ standard.T / standard.shape[1])
        along = axes.T @ standard
        for axis in tracked(len(along), _MOST_AXES):
            subject = f"principal component {len(along) - axis} of {len(along)}"
            yield self._ranked(along[axis], floor).compare("", subject)
        varying = variances > min((_CLEAR_OF_ROUNDING * floor) ** 2, variances[-1] / 2)
        distances = np.sqrt(1 / variances[varying] @ along[varying] ** 2)
        floor /= math.sqrt(variances[varying][0])
        yield self._ranked(distances, floor).compare("", "the Mahalanobis distance")

    def _products(self, scores: np.ndarray) -> Outcome:
        """Correlations of the coordinates' normal scores, and of their squares."""
        size, other, side = self._size, self._other, len(scores)
        first, second = np.triu_indices(side, 1)
        found = []
        for what, part in [("coordinates", scores), ("the sizes of coordinates", scores**2)]:
            part = part.astype(np.float64)
            part -= part.mean(axis=1, keepdims=True)
            own, rest = (half @ half.T for half in (part[:, :size], part[:, size:]))
            mean, largest = (own + rest) / (size + other), abs(part).max(axis=1)
            part *= part
            squares = np.maximum(part @ part.T - (size + other) * mean**2, 0)
            reach = np.outer(largest, largest) + abs(mean)
            z = score_z(own - size * mean, squares, reach, size, other)
            worst = int(abs(z[first, second]).argmax())
            i, j = first[worst], second[worst]
            unit = math.sqrt(mean[i, i] * mean[j, j]) or 1
            seen, due = told_apart(own[i, j] / size / unit, rest[i, j] / other / unit)
            names = " and ".join(self._name(self._chosen[index]) for index in (i, j))
            axis = "coordinate", lambda index: self._name(self._chosen[index])
            outcome = Outcome(
                log10_p=pvalues.best_of(pvalues.normal(z[i, j]), first.size),
                message=f"{what} {names} have rank correlation {seen}, and {due} in the reference",
                plot=heat_map(f"Correlation of {what}, beside the reference", z, axis, axis),
            )
            found.append(outcome)
        return worst_of("correlations", found)

    def _together(self, groups: np.ndarray) -> Outcome:
        """Counts on grids over pairs and triples of coordinates, and on the signs of up to 8."""
        some = tracked(len(groups), _MOST_JOINED).tolist()
        grids: list[tuple[tuple[int, ...], int]]
        grids = [(pair, _SIDE) for pair in itertools.combinations(some, 2)]
        grids += [(triple, 4) for triple in itertools.combinations(some[:5], 3)]
        grids += [(tuple(some), 2)] * (len(some) > 2)
        found = []
        for axes, side in grids:
            index = np.zeros(groups.shape[1], np.uint8)
            for axis in axes:
                index = index * side + groups[axis] // (_SIDE // side)
            own, rest = (np.bincount(a, minlength=256) for a in np.split(index, [self._size]))
            cells = Cells(own[own + rest > 0], (own + rest)[own + rest > 0])
            worst, fit = cells.worst_cell(), cells.joined(256).fit()
            seen, pooled = int(worst.seen), int(cells.pooled[worst.where])
            names = ", ".join(self._name(self._chosen[axis]) for axis in axes)
            what = f"lie in one cell of a grid over the coordinates {names}"
            log10_p = pvalues.best_of(min(worst.log10_p, fit.log10_p if fit else 0), 2)
            message = in_both(seen, self._size, pooled - seen, self._other, what)
            found.append(Outcome(log10_p=log10_p, message=message))
        return worst_of("together", found)


def _scale(values: np.ndarray) -> float:
    """The size of the larger values. Taken from all of them, it is blind to whose they are."""
    rank = values.size * 98 // 100
    return min(float(np.partition(abs(values), rank)[rank]), 1e300)
