"""Uniform directions, and uniform orthogonal matrices.

A standard normal vector is a uniform direction times an independent length. A standard normal
matrix is a uniform orthogonal one times an independent triangular factor. Supplying the length or
the factor turns a draw into independent normal scores.
"""

import functools
import math

import numpy as np

from rngbattery.plugin import SourceInfo, integer_parameter
from rngbattery_builtin.laws.vectors.base import Gauge, VectorLaw, coordinate, entry
from rngbattery_builtin.laws.vectors.blur import Blur, Intervals
from rngbattery_builtin.laws.vectors.quantities import Quantities, alike, independent, of_law
from rngbattery_builtin.laws.vectors.wishart import bartlett_factors

_LARGEST_SIDE = 2**12


class UniformDirection(VectorLaw):
    name = "uniform_direction"
    description = "unit vectors, uniform on the sphere"
    example = "uniform_direction:dim=3"
    parameters = ("dim",)

    def __init__(self, dim: int = 3) -> None:
        self.dim = integer_parameter("dim", dim, 2, _LARGEST_SIDE**2)
        self.shape, self.given = (self.dim,), (self.dim,)

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        normals = rng.standard_normal((size, self.dim))
        return normals / np.linalg.norm(normals, axis=1, keepdims=True)

    def make_gauge(self, source: SourceInfo) -> Gauge:
        return _DirectionGauge(self.shape, Blur(source, self.dim))


class OrthoGroup(VectorLaw):
    name = "ortho_group"
    description = "orthogonal matrices, uniform under Haar's measure"
    example = "ortho_group:dim=3"
    parameters = ("dim",)
    noun = "draw"
    special = False

    def __init__(self, dim: int = 3) -> None:
        self.dim = integer_parameter("dim", dim, 2, _LARGEST_SIDE)
        self.shape, self.given = (self.dim, self.dim), (self.dim,)

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        q, r = np.linalg.qr(rng.standard_normal((size, *self.shape)))
        q *= np.sign(np.diagonal(r, axis1=1, axis2=2))[:, None, :]
        if self.special:
            q[:, 0] *= np.sign(np.linalg.det(q))[:, None]
        return q

    def make_gauge(self, source: SourceInfo) -> Gauge:
        return _OrthogonalGauge(self.shape, Blur(source, self.dim), self.special)


class SpecialOrthoGroup(OrthoGroup):
    name = "special_ortho_group"
    description = "rotation matrices, uniform under Haar's measure"
    example = "special_ortho_group:dim=3"
    noun = "rotation"
    special = True


class _UnitGauge(Gauge):
    """For draws whose every entry is a coordinate of a uniform direction."""

    def __init__(self, shape: tuple[int, ...], blur: Blur) -> None:
        from scipy import stats

        super().__init__(blur)
        self._dim, self.columns = shape[0], np.arange(math.prod(shape))
        label, name = "coordinates", coordinate
        if len(shape) > 1:
            label, name = "entries", functools.partial(entry, self._dim)
        half, kinds = (self._dim - 1) / 2, alike(self.columns.size)
        reach = max(1 - 4 * float(self.errors(np.ones(1))[0]), 0.5)
        marginal = stats.beta(half, half, loc=-1, scale=2)
        self.coordinates = of_law(label, name, marginal, kinds, limits=(-reach, reach))
        self.scores = independent(name, kinds)

    def errors(self, values: np.ndarray) -> np.ndarray:
        return self.blur.errors(values, self._dim**-0.5)

    def _allowed_defect(self) -> float:
        """In the product of two unit vectors."""
        typical = self.errors(np.array(self._dim**-0.5))
        return self.blur.tolerance + 4 * math.sqrt(self._dim) * float(typical)

    def largest_chance(self) -> float:
        """The share of the sphere on which two coordinates round to given values."""
        step = 4 * float(self.errors(np.ones(1))[0]) + self.blur.grain
        return min(super().largest_chance(), self._dim * step**2 if self._dim > 2 else 1)


class _DirectionGauge(_UnitGauge):
    dependence = "depend on each other in a way that the length of 1 does not explain"

    def impossible(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        defects = np.abs(np.einsum("ij,ij->i", rows, rows) - 1)
        allowed = self._allowed_defect()
        return {f"do not have length 1 to within {allowed / 2:.1g}": defects > allowed}

    def measure(self, rows: np.ndarray, rng: np.random.Generator) -> list[Intervals]:
        lengths = np.sqrt(rng.chisquare(self._dim, (len(rows), 1)))
        return [Intervals.around(rows * lengths, self.errors(rows) * lengths)]


class _OrthogonalGauge(_UnitGauge):
    dependence = "depend on each other in a way that orthogonality does not explain"

    def __init__(self, shape: tuple[int, ...], blur: Blur, special: bool) -> None:
        from scipy import stats

        super().__init__(shape, blur)
        self._special = special
        if not special:
            sign = stats.bernoulli(0.5)
            self.summaries = [of_law("determinant", "the determinant", sign, origins=-1, units=2)]
        elif self._dim == 3:
            self.summaries = [_angle_of_rotation()]

    def impossible(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        matrices = rows.reshape(-1, self._dim, self._dim)
        products = matrices @ matrices.transpose(0, 2, 1).copy() - np.eye(self._dim)
        allowed = self._allowed_defect()
        skewed = (np.abs(products) > allowed).any(axis=(1, 2))
        faults = {f"are not orthogonal to within {allowed:.1g}": skewed}
        if self._special:
            faults["have determinant -1"] = ~skewed & (np.linalg.det(matrices) < 0)
        return faults

    def measure(self, rows: np.ndarray, rng: np.random.Generator) -> list[Intervals]:
        matrices = rows.reshape(-1, self._dim, self._dim)
        factors = bartlett_factors(rng, self._dim, self._dim, len(rows)).transpose(0, 2, 1).copy()
        if self._special:  # A rotation, reflected half of the time, is uniformly orthogonal.
            factors[:, -1, -1] *= rng.choice([-1, 1], len(rows))
        errors = self.errors(matrices)
        normals, moved = matrices @ factors, errors @ np.abs(factors)
        measured = [Intervals.around(normals.reshape(rows.shape), moved.reshape(rows.shape))]
        if not self._special:
            measured.append(Intervals.around(np.linalg.det(matrices)[:, None] > 0, 0.0))
        elif self._dim == 3:
            low, high = Intervals.around(
                *(np.einsum("nii->n", a)[:, None] for a in (matrices, errors))
            )
            measured.append(
                Intervals(*(np.arccos(np.clip((t - 1) / 2, -1, 1)) for t in (high, low)))
            )
        return measured


def _angle_of_rotation() -> Quantities:
    from scipy import stats

    # Its density is (1 - cos a) / pi, which is the lower half of SciPy's cosine law.
    class Angle(stats.rv_continuous):
        def _cdf(self, angle: np.ndarray) -> np.ndarray:
            return 2 * stats.cosine.cdf(angle - np.pi)

        def _ppf(self, level: np.ndarray) -> np.ndarray:
            return np.pi + stats.cosine.ppf(level / 2)

        def _stats(self) -> tuple[float, float, float, float]:
            mean = np.pi / 2 + 2 / np.pi
            return mean, np.pi**2 / 3 + 2 - mean**2, math.nan, 0.0

    name = "the angle of rotation in degrees"
    return of_law(
        "angle", name, Angle(a=0, b=np.pi)(), units=180 / np.pi, limits=(1e-3, np.pi - 1e-9)
    )
