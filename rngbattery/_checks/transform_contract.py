"""The contract check for the authors of transforms."""

import copy
import functools
import inspect
from collections.abc import Callable

import numpy as np

from rngbattery import pvalues
from rngbattery._basics.errors import UsageError, describe_exception
from rngbattery._checks.assertions import assert_distribution
from rngbattery._checks.calibration.contracts import require
from rngbattery._model.components.transform import Transform, Uniforms
from rngbattery._plugins.registry import Registry

_SIZES = (1, 2, 7, 1000)
_LEVELS = np.array([0.001, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999])
_PROOF = -8  # log10 p.


def check_transform(
    transform: str | type[Transform] | Transform,
    registry: Registry | None = None,
    *,
    n: int = 200_000,
) -> None:
    """Raise AssertionError unless the transform (a class, a spec or an object) keeps its contract.

    It must give as many draws as it is asked for, from the uniforms alone. `n` draws must follow
    its `law`, and agree with its own `project` and `quantiles` if it has them.
    """
    make: Callable[[], Transform]
    if isinstance(transform, str):
        make = functools.partial((registry or Registry()).transform, transform)
    else:
        make = transform if inspect.isclass(transform) else lambda: copy.deepcopy(transform)
    made = make()
    name = made.name

    def draw(rng: np.random.Generator, size: int) -> np.ndarray:
        try:
            draws = np.asarray(make().sample(_uniforms(rng), size))
        except Exception as error:
            reason = describe_exception(error)
            raise AssertionError(f"{name} raised {reason} for {size} draws") from error
        require(draws.shape[:1] == (size,), f"{name} gave the shape {draws.shape} for {size} draws")
        require(not np.any(draws != draws), f"{name} gave NaN")
        return draws

    for size in _SIZES:
        first, again = (draw(np.random.default_rng(size), size) for _ in range(2))
        require(np.array_equal(first, again), f"{name} gives other draws for the same uniforms")

    draws = draw(np.random.default_rng(0), n)
    own_quantiles = type(made).quantiles is not Transform.quantiles
    try:
        assert_distribution(draws, made.law(), registry=registry)
    except AssertionError as failure:
        raise AssertionError(f"{name} does not follow its law. {failure}") from None
    except UsageError:  # A law that the battery does not know can be checked by its projection.
        if not own_quantiles:
            raise
    if own_quantiles:
        _check_quantiles(made, made.project(draws))


def _uniforms(rng: np.random.Generator) -> Uniforms:
    return lambda count: np.maximum(rng.random(count), 2.0**-54)


def _check_quantiles(transform: Transform, numbers: np.ndarray) -> None:
    for point, level in zip(*transform.quantiles(_LEVELS), strict=True):
        below = int(np.count_nonzero(numbers <= point))
        # Draws that round to the point itself may lie on either side of it.
        if 0 < level < 1 and not np.count_nonzero(numbers < point) <= level * numbers.size <= below:
            require(
                pvalues.binomial(below, numbers.size, float(level)) > _PROOF,
                f"{transform.name} puts {below / numbers.size:.2%} of its projected draws at or "
                f"below {point:g}, where its quantiles say {level:.2%}",
            )
