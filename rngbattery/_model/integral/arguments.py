"""The types of what the estimators' functions take."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from rngbattery._model.components.transform import Transform

Function = Callable[[np.ndarray], ArrayLike]  # From an (n, d) array of points to n values.
Bounds = Sequence[float] | Sequence[Sequence[float]] | np.ndarray


class InvertibleLaw(Protocol):
    """A law of one variable. A discrete one has `logpmf` too, or in place of `logpdf`."""

    def support(self) -> tuple[float, float]: ...

    def ppf(self, u: np.ndarray, /) -> ArrayLike: ...

    def logpdf(self, x: np.ndarray, /) -> ArrayLike: ...


class _ScipyLaw(Protocol):
    @property
    def rvs(self) -> Callable[..., object]: ...


class _ScipyVariable(Protocol):
    @property
    def icdf(self) -> Callable[..., object]: ...


OneLaw: TypeAlias = str | Transform | InvertibleLaw | _ScipyLaw | _ScipyVariable
Laws: TypeAlias = OneLaw | Sequence[OneLaw]
Proposal: TypeAlias = OneLaw | Sequence[OneLaw | None]  # None leaves a coordinate as it is.
