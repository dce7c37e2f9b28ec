"""Fitting draws to a law whose shape is open, or that gives each draw a law of its own."""

import contextlib
import dataclasses
import math
from typing import Any

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._model.components.law import Law
from rngbattery._sources.objects.samplers import Sampler
from rngbattery._sources.objects.tensors import to_numpy

_MANY = 1000  # Draws to a call, from which on the calls cost little.


def fitted(given: Any, law: object) -> tuple[Any, object]:
    """A Sampler or an array, and the law, as `open_draws` takes them. Twice does no harm."""
    if not isinstance(law, Law) or (isinstance(given, Sampler) and given.is_fitted):
        return given, law
    if not isinstance(given, Sampler):
        if law.cycle:
            return _in_line(given, law), law
        return given, law.shaped(_shape_of(given)[1:]) if _is_open(law) else law
    if law.cycle and not given.may_end:
        given = _in_rounds(given, law)
    elif _is_open(law) and not given.may_end:
        law = law.shaped(_shape_of(given.call(np.random.default_rng(0), 2))[1:])
    return dataclasses.replace(given, is_fitted=True), law


def in_whole_rounds(draws: int, law: object) -> int:
    """Rounded up, where each draw of a round has a law of its own."""
    return draws + -draws % math.prod(getattr(law, "cycle", ()))


def _is_open(law: Law) -> bool:
    return type(law).shaped is not Law.shaped


def _shape_of(draws: object) -> tuple[int, ...]:
    """Empty for what is no array, which gets its error later."""
    with contextlib.suppress(TypeError, ValueError):
        return np.shape(to_numpy(draws))
    return ()


def _in_line(draws: object, law: Law) -> np.ndarray:
    shape, count = _shape_of(draws), math.prod(law.cycle)
    is_flat = len(shape) == 1 and not shape[0] % count
    if shape[-len(law.cycle) :] != law.cycle and not is_flat:
        raise InputError(
            f"the law's parameters have the shape {law.cycle}, so the shape of the draws must end "
            f"in that, and it is {shape}"
        )
    return np.asanyarray(to_numpy(draws)).ravel()


def _in_rounds(sampler: Sampler, law: Law) -> Sampler:
    """It may take a size for the number of rounds through the laws, or for the draws of one."""
    count, probe = math.prod(law.cycle), 3 if law.cycle == (2,) else 2
    makes_rounds = False
    with contextlib.suppress(InputError):
        makes_rounds = _shape_of(sampler.call(np.random.default_rng(0), probe)) == (
            probe,
            *law.cycle,
        )
    one: Any = count if len(law.cycle) == 1 else law.cycle

    def call(rng: np.random.Generator, size: int) -> np.ndarray:
        rounds = -(-size // count)
        if makes_rounds:
            return _in_line(sampler.call(rng, rounds), law)[:size]
        return np.concatenate([_in_line(sampler.call(rng, one), law) for _ in range(rounds)])[:size]

    singly = count < _MANY and (sampler.singly or not makes_rounds)
    return dataclasses.replace(sampler, call=call, singly=singly)
