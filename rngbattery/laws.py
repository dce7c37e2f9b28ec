"""Laws of shuffles, subsets, strings and more, for `check_sampler` and `run(dist=...)`.

Each function makes the registered law of its own name.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from rngbattery._basics.specs import construct
from rngbattery._model.arguments import SupportsArray
from rngbattery._model.components.law import Law
from rngbattery._plugins.registry import Registry
from rngbattery._sources.objects.samplers import Draws, as_sampler
from rngbattery._sources.objects.tensors import to_numpy

__all__ = [
    "density",
    "like",
    "permutations",
    "strings",
    "subsets",
    "uuid4",
    "with_mean",
    "without_replacement",
]


def permutations(n: int | Iterable[Hashable], *, start: int = 0) -> Law:
    """Every order of the `n` integers from `start`, or of the items that `n` lists."""
    return _make("permutations", n=n, start=start)


def subsets(n: int | Iterable[Hashable], k: int, start: int = 0) -> Law:
    """Every choice of `k` of the `n` integers from `start`, or of listed items, in any order."""
    return _make("subsets", n=n, k=k, start=start)


def without_replacement(
    weights: Sequence[SupportsFloat] | Mapping[Any, SupportsFloat] | SupportsArray,
    k: int,
    start: int = 0,
) -> Law:
    """`k` picks in the order drawn, each in proportion to the weights of the items that are left.

    The items are the integers from `start`, or the keys if `weights` is a dict.
    """
    return _make("without_replacement", weights=to_numpy(weights), k=k, start=start)


def strings(alphabet: str | bytes | Iterable[str], length: int) -> Law:
    """Every string of `length` characters. `alphabet` lists them, or is ranges such as "0-9a-f"."""
    return _make("strings", alphabet=alphabet, length=length)


def uuid4() -> Law:
    """Random UUIDs of version 4, as `uuid.UUID`, text, 16 bytes or integers."""
    return _make("uuid4")


def density(
    log_density: Callable[[np.ndarray], ArrayLike] | Callable[[float], float],
    bounds: tuple[float, float] = (-np.inf, np.inf),
) -> Law:
    """The law of one variable within `bounds`, from the log of its density up to a constant."""
    return _make("density", log_density=log_density, bounds=bounds)


def like(reference: Draws) -> Law:
    """Whatever law `reference` follows: a sampler or an array, of numbers, labels or vectors."""
    sampler = as_sampler(reference, "the reference")
    if sampler is None:
        return _make("like", reference=to_numpy(reference))
    return _make("like", reference=lambda rng, size: to_numpy(sampler.call(rng, size)))


def with_mean(
    mean: ArrayLike, bounds: tuple[ArrayLike | None, ArrayLike | None] | None = None
) -> Law:
    """Any law with this mean, of numbers or vectors. With `bounds` the p-value is rigorous."""
    return _make("with_mean", mean=to_numpy(mean), bounds=bounds)


def _make(name: str, **parameters: object) -> Law:
    return construct(Registry().get("laws", name), name, parameters)
