"""`rngbattery.check_sampler`."""

import inspect
import secrets
from collections.abc import Callable
from typing import Any

import numpy as np

from rngbattery._basics.errors import BatteryError, InputError, UsageError, describe_exception
from rngbattery._basics.specs import integer_parameter
from rngbattery._engine.options import DEFAULT_ALPHA
from rngbattery._engine.run import run
from rngbattery._model.report.report import Report
from rngbattery._model.scipy_laws import describe_law, parse_law
from rngbattery._model.source_info import SourceInfo
from rngbattery._sources.base import Source

DEFAULT_DRAWS = 10**6
_LARGEST_CALL = 2**22


def check_sampler(
    draw: Any,
    dist: Any,
    n: int | None = None,
    seed: int | None = 1,
    *,
    alpha: float = DEFAULT_ALPHA,
    **options: Any,
) -> Report:
    """Test whether draws are independent and follow the law `dist`, and return the report.

    `draw` is a function `f(rng, size)` of a NumPy Generator, or an array. `dist` is a scipy.stats
    law or a spec such as "gamma:a=2". `n` is a million for a function, and all of an array. With
    `seed=None` one is drawn. `options` are those of `run`, such as `skip` and `report`.
    """
    law = parse_law(dist)
    n = None if n is None else integer_parameter("n", n, 1)
    if callable(draw):
        seed = secrets.randbits(32) if seed is None else integer_parameter("the seed", seed)
        rng = np.random.default_rng(seed)
        _check_signature(draw)
        name = getattr(draw, "__name__", type(draw).__name__)
        source = _Draws(lambda size: _call(draw, rng, size), n or DEFAULT_DRAWS, law, name, seed)
    else:
        values = _as_numbers(draw, "the draws")
        if values.ndim != 1 or not values.size:
            raise InputError(
                "the draws must be a function f(rng, size) or an array of one dimension that is "
                f"not empty, not of the shape {values.shape}"
            )
        source = _Draws(lambda _: values, min(n or values.size, values.size), law, "array", None)
    return run(source, alpha=alpha, **{"keep_going": True, **options})


class _Draws(Source):
    """Calls the sampler as its users do, for all draws at once, as far as memory allows."""

    finite = True

    def __init__(
        self, fetch: Callable[[int], np.ndarray], size: int, law: Any, name: str, seed: int | None
    ) -> None:
        self._fetch, self._unread, self.size = fetch, size, size
        self._held = fetch(min(size, _LARGEST_CALL))
        self.info = SourceInfo(name, None, "sample", seed, law, self._held.dtype)
        self.reading = f"{size:,} {self._held.dtype} draws, against {describe_law(law)}"

    def read(self, count: int) -> np.ndarray:
        count = min(count, self._unread)
        while self._held.size < count:
            more = self._fetch(min(self._unread - self._held.size, _LARGEST_CALL))
            if more.dtype != self.info.dtype:
                raise InputError(f"the sampler returned {self.info.dtype} and then {more.dtype}")
            self._held = np.concatenate([self._held, more])
        values, self._held = self._held[:count], self._held[count:]
        self._unread -= count
        return values


def _check_signature(draw: Callable[..., Any]) -> None:
    try:
        signature = inspect.signature(draw)
    except (TypeError, ValueError):
        return
    try:
        signature.bind(None, None)
    except TypeError:
        raise UsageError(
            f"the sampler must take (rng, size), with a NumPy Generator, but takes {signature}"
        ) from None


def _call(draw: Callable[..., Any], rng: np.random.Generator, size: int) -> np.ndarray:
    try:
        answer = draw(rng, size)
    except BatteryError:
        raise
    except Exception as error:
        raise InputError(
            f"the sampler, called as f(rng, {size}), raised {describe_exception(error)}"
        ) from error
    values = _as_numbers(answer, "the sampler's result")
    if values.shape != (size,):
        got = f"the shape {values.shape}" if values.ndim else "a single number"
        raise InputError(f"the sampler must return the shape ({size},) for size={size}, not {got}")
    return values


def _as_numbers(given: Any, subject: str) -> np.ndarray:
    if np.ma.is_masked(given):
        raise InputError(f"{subject} must not hold masked values")
    try:
        values = np.asarray(given)
        if values.dtype == object and given is not None:  # Big integers, fractions, decimals.
            values = values.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{subject} must be an array of real numbers: {error}") from error
    if values.dtype.kind not in "biuf":
        what = values.dtype if values.ndim else type(given).__name__
        raise InputError(f"{subject} must be an array of real numbers, not {what}")
    wide = values.dtype.itemsize > 8
    return values.astype(np.float64 if wide else values.dtype.newbyteorder("="), copy=False)
