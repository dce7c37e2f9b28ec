"""Numbers that are read off each draw, with their laws cut into 64 cells."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from rngbattery import UsageError

BODY_CELLS = 32  # Of equal probability. The first and the last are cut further, into TAIL_CELLS.
_TAIL = np.array(
    [2.05, 2.25, 2.45, 2.7, 2.95, 3.2, 3.5, 3.8, 4.1, 4.5, 4.9, 5.3, 5.8, 6.3, 6.9, 7.5]
)
TAIL_CELLS = _TAIL.size + 1
NORMAL_EDGES = np.concatenate(
    [-_TAIL[::-1], special.ndtri(np.arange(1, BODY_CELLS) / BODY_CELLS), _TAIL]
)
CELLS = NORMAL_EDGES.size + 1
LEVELS = special.ndtr(NORMAL_EDGES)  # Reversed, they are the upper tails.
_LOWER = NORMAL_EDGES <= 0
_HALF = np.diff(LEVELS[_LOWER], prepend=0)
SCORE_CHANCES = np.append(_HALF, _HALF[::-1])


@dataclass(frozen=True)
class Quantities:
    """Numbers of one sort, such as the coordinates.

    The tables have a row for each distinct law, and `kinds` gives each number's row. A number is
    measured in standard units, and is `origins` plus `units` times that in the user's.
    """

    label: str
    name: Callable[[int], str]
    kinds: np.ndarray
    edges: np.ndarray
    chances: np.ndarray
    moments: np.ndarray | None = None  # Mean, variance and excess kurtosis.
    supports: np.ndarray | None = None  # The least and the largest value.
    origins: np.ndarray | float = 0.0
    units: np.ndarray | float = 1.0
    whole: bool = False  # The values are whole numbers, and the edges lie between them.

    @property
    def count(self) -> int:
        return self.kinds.size

    def in_user_units(self, index: int) -> tuple[float, float]:
        origins, units, _ = np.broadcast_arrays(self.origins, self.units, self.kinds)
        return float(origins[index]), float(units[index])


def of_law(
    label: str,
    name: Callable[[int], str] | str,
    law: Any,
    kinds: np.ndarray | None = None,
    origins: np.ndarray | float = 0.0,
    units: np.ndarray | float = 1.0,
    limits: tuple[float, float] = (-1e300, 1e300),
) -> Quantities:
    """`law` is frozen from scipy.stats, with each parameter a column if there are several kinds.

    No edge lies beyond `limits`, where rounding would hide on which side of it a draw falls.
    """
    whole = hasattr(law, "pmf")
    supports = np.column_stack([np.ravel(end) for end in np.broadcast_arrays(*law.support())])
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        halves = law.ppf(LEVELS[None, _LOWER]), law.isf(LEVELS[None, ::-1][:, ~_LOWER])
        edges = np.sort(np.clip(np.nan_to_num(np.hstack(halves)), *limits), axis=1)
        if whole:  # An edge above the last value would part nothing.
            edges = np.minimum(edges, supports[:, 1:] - 1) + 0.5
        below = np.pad(law.cdf(edges), ((0, 0), (1, 1)), constant_values=(0, 1))
        above = np.pad(law.sf(edges), ((0, 0), (1, 1)), constant_values=(1, 0))
        moments = np.column_stack([np.ravel(each) for each in law.stats("mvk")])
    chances = np.maximum(np.where(below[:, :-1] < 0.5, np.diff(below), -np.diff(above)), 0)
    if not np.allclose(chances.sum(axis=1), 1):
        raise UsageError(f"SciPy cannot compute the law of the {label} at these parameters")
    names = (lambda _: name) if isinstance(name, str) else name
    kinds = np.zeros(1, np.intp) if kinds is None else kinds
    return Quantities(label, names, kinds, edges, chances, moments, supports, origins, units, whole)


def independent(
    name: Callable[[int], str], kinds: np.ndarray, edges: np.ndarray = NORMAL_EDGES
) -> Quantities:
    """Scores that are independent of each other, with `edges` at the quantiles of `LEVELS`."""
    edges = np.atleast_2d(edges)
    chances = np.broadcast_to(SCORE_CHANCES, (len(edges), CELLS))
    return Quantities("scores", name, kinds, edges, chances)


def log_gamma_edges(shapes: np.ndarray) -> np.ndarray:
    """For the log of a gamma variate, whose quantiles underflow if its shape is small."""
    shapes = shapes[:, None]
    lower = special.gammaincinv(shapes, LEVELS[_LOWER])
    quantiles = np.hstack([lower, special.gammainccinv(shapes, LEVELS[::-1][~_LOWER])])
    near_zero = (special.log_ndtr(NORMAL_EDGES) + special.gammaln(shapes + 1)) / shapes
    return np.where(quantiles > 1e-30, np.log(np.maximum(quantiles, 1e-30)), near_zero)


def log_gammas(
    rng: np.random.Generator, shapes: np.ndarray | float, size: tuple[int, ...]
) -> np.ndarray:
    """Logs of gamma variates, which do not underflow."""
    return np.log(rng.standard_gamma(shapes + 1, size)) - rng.standard_exponential(size) / shapes


def alike(count: int) -> np.ndarray:
    """The kinds of numbers that all have one law."""
    return np.zeros(count, np.intp)
