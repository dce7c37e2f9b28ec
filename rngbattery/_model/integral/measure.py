"""What an integral is taken against: a box or a law. A proposal is one too."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, cast

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._model.components.transform import Transform, Uniforms
from rngbattery._model.integral.arguments import Bounds, InvertibleLaw
from rngbattery._model.integral.factors import DrawsOnly, Elliptical, Factor, Interval, Univariate
from rngbattery._model.scipy_laws import parse_law

if TYPE_CHECKING:
    from rngbattery._model.catalogue import Catalogue

_ELLIPTICAL = ("multivariate_normal_frozen", "multivariate_t_frozen")


class Measure:
    """A product of independent factors. Points are the rows of an (n, dimension) array."""

    def __init__(self, factors: Sequence[Factor]) -> None:
        self._factors = list(factors)
        self.lower, self.upper = np.array([pair for f in factors for pair in f.support]).T
        self.dimension = len(self.lower)
        self.discrete = np.array([f.discrete for f in factors for _ in f.support])
        self.is_box = all(isinstance(factor, Interval) for factor in factors)
        widths = self.upper - self.lower
        # A finite box needs no loop over its sides, and the unit cube no arithmetic.
        self._volume = math.prod(widths.tolist()) if self.is_box and max(widths) < np.inf else None
        self._is_cube = self.is_box and not self.lower.any() and bool((self.upper == 1).all())
        if self._volume in (0, math.inf):
            raise UsageError("the volume of this box is beyond a float: rescale the variables")

    def from_cube(self, cube: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        """Points for rows of uniforms, and the weights that make a mean over them the integral."""
        if self._is_cube:
            return cube, 1.0
        if self._volume is not None:
            return _stretched(cube, self.lower, self.upper), self._volume
        if self._is_repeated_law():
            return self._factors[0].points(cube), 1.0
        parts = list(self._split(cube))
        points = np.hstack([factor.points(part) for factor, part in parts])
        return points, math.prod(factor.weights(part) for factor, part in parts)

    def draw(self, uniforms: Uniforms, size: int) -> tuple[np.ndarray, np.ndarray | float]:
        """Like `from_cube`, but a transform samples in its own way."""
        if any(factor.transform for factor in self._factors) and not self._has_interval():
            return np.hstack([factor.draw(uniforms, size) for factor in self._factors]), 1.0
        return self.from_cube(uniforms(size * self.dimension).reshape(size, -1))

    def log_pdf(self, points: np.ndarray) -> np.ndarray:
        """The log of the density that draws have."""
        return np.sum([factor.log_pdf(part) for factor, part in self._split(points)], axis=0)

    def log_mass(self, points: np.ndarray) -> np.ndarray:
        """The log of the density to integrate against: 0 inside a box, `log_pdf` for a law."""
        return np.sum([factor.log_mass(part) for factor, part in self._split(points)], axis=0)

    def _split(self, array: np.ndarray) -> Iterator[tuple[Factor, np.ndarray]]:
        ends = itertools.accumulate(len(factor.support) for factor in self._factors)
        for factor, end in zip(self._factors, ends, strict=True):
            yield factor, array[:, end - len(factor.support) : end]

    def _has_interval(self) -> bool:
        return any(isinstance(factor, Interval) for factor in self._factors)

    def _is_repeated_law(self) -> bool:
        first = self._factors[0]
        return isinstance(first, Univariate) and all(factor is first for factor in self._factors)


def _stretched(cube: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    # NumPy is slow along short rows, so points are stored by column. `x[:, 0]` gains too.
    points = np.multiply(cube.T, (upper - lower)[:, None], order="C")
    points += lower[:, None]
    return points.T


def box(bounds: Bounds | None) -> Measure:
    """The measure of `(low, high)` pairs, or of one such pair."""
    try:
        pairs = np.atleast_2d(np.asarray(bounds, np.float64))
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.shape[1:] != (2,) or not pairs.size or np.isnan(pairs).any():
        raise UsageError(
            f"bounds must be one (low, high) pair of numbers for each coordinate, not {bounds!r}"
        )
    for axis, (low, high) in enumerate(pairs.tolist()):
        if not low < high:
            fault = "reversed" if low > high else "equal"
            raise UsageError(
                f"the bounds ({low:g}, {high:g}) of coordinate {axis} are {fault}: "
                "the lower must be below the upper"
            )
    return Measure([Interval(low, high) for low, high in pairs.tolist()])


def law_measure(laws: object, registry: Catalogue | None) -> Measure:
    """The measure of one law, or of a list of independent ones."""
    return Measure(_factors(laws, registry))


def proposal_measure(laws: object, target: Measure, registry: Catalogue | None) -> Measure:
    """One law serves every coordinate. None in a list draws that coordinate as `target` does."""
    own = target._factors if len(target._factors) == target.dimension else []
    factors = _factors(laws, registry, own)
    if not isinstance(laws, list | tuple) and len(factors[0].support) == 1:
        factors *= target.dimension
    proposal = Measure(factors)
    if proposal.dimension != target.dimension:
        raise UsageError(
            f"the proposal has {proposal.dimension} coordinates and the integral {target.dimension}"
        )
    if (proposal.discrete != target.discrete).any():
        raise UsageError("a proposal must be discrete just where the law that it replaces is")
    return proposal


def _factors(laws: object, registry: Catalogue | None, own: Sequence[Factor] = ()) -> list[Factor]:
    listed = list(laws) if isinstance(laws, list | tuple) else [laws]
    if not listed:
        raise UsageError("the list of laws is empty")
    made: dict[int, Factor] = {}
    factors: list[Factor] = []
    for law in listed:
        axis = sum(len(factor.support) for factor in factors)
        if (law is None or (isinstance(law, str) and law.lower() == "none")) and axis < len(own):
            factors.append(own[axis])
            continue
        if id(law) not in made:
            made[id(law)] = _factor(law, registry)
        factors.append(made[id(law)])
    return factors


def _factor(law: object, registry: Catalogue | None) -> Factor:
    if isinstance(law, str):
        law = _from_spec(law, registry) if registry else parse_law(law)
    if isinstance(law, Transform):
        try:
            factor = _factor(law.law(), registry)
        except UsageError:
            return DrawsOnly(law)
        factor.transform = law
        return factor
    if type(law).__name__ in _ELLIPTICAL:
        return Elliptical(law)
    if hasattr(law, "icdf") or hasattr(law, "rvs"):
        return Univariate(parse_law(law))
    if all(hasattr(law, method) for method in ("support", "ppf", "logpdf")):
        return Univariate(cast(InvertibleLaw, law))
    raise UsageError(
        f"{law!r} is not a law: give a transform, a spec such as 'norm:loc=5', a scipy.stats law "
        "of one variable, a frozen multivariate_normal or multivariate_t, or a list of these"
    )


def _from_spec(spec: str, registry: Catalogue) -> object:
    """A registered transform, or else SciPy's law of that name."""
    name = spec.partition(":")[0].strip()
    if name not in registry.all("transforms"):
        return parse_law(spec)
    try:
        return registry.transform(spec)
    except UsageError:
        with contextlib.suppress(UsageError):  # The same name, with SciPy's parameters.
            return parse_law(spec)
        raise
