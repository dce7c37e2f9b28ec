"""A p-value for any statistic, by simulating its null hypothesis."""

import math
from collections.abc import Callable, Iterator
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from rngbattery._basics.errors import InputError, UsageError, describe_exception
from rngbattery._basics.specs import integer_parameter
from rngbattery._integration.driving import DEFAULT_GENERATOR, Driver
from rngbattery._model.integral.arguments import Function, Laws
from rngbattery._model.integral.estimate import Estimate
from rngbattery._model.integral.integral import Integral
from rngbattery._model.integral.measure import law_measure
from rngbattery._plugins.registry import Registry

_Simulation = Callable[[np.random.Generator, int], ArrayLike]

_ALTERNATIVES = ("greater", "less", "two-sided")
_TIE = 1e-13  # The same sum in another order must still count as a tie.
_BATCH_VALUES = 2**18


def monte_carlo_p_value(
    statistic: Function,
    observed: float,
    null: Laws | _Simulation,
    n: int = 99_999,
    seed: int | None = None,
    *,
    alternative: str = "greater",
    generator: str = DEFAULT_GENERATOR,
    registry: Registry | None = None,
) -> Estimate:
    """(k + 1) / (n + 1), if k of `n` simulated statistics are at least as extreme as `observed`.

    `statistic` takes an array with one data set a row, and returns one number for each. `null` is
    the law of a row, as in `expectation`, or a function `null(rng, size)` that makes `size` rows
    with a NumPy Generator. "two-sided" doubles the smaller tail.
    """
    if alternative not in _ALTERNATIVES:
        raise UsageError(f"the alternative is {' or '.join(_ALTERNATIVES)}, not {alternative!r}")
    if not (isinstance(observed, Real) and math.isfinite(observed)):
        raise UsageError(f"observed must be the statistic's value, one finite number: {observed!r}")
    if not callable(statistic):
        raise UsageError(f"the statistic must be a function of an array, not {statistic!r}")
    n = integer_parameter("n", n, 1)
    driver = Driver(generator, seed, registry)
    if callable(null) and not hasattr(null, "rvs"):
        if generator != DEFAULT_GENERATOR:
            raise UsageError("a function draws from NumPy's generator; `generator` is for laws")
        batches = _simulated(null, np.random.default_rng(driver.seed), n)
    else:
        measure = law_measure(null, driver.registry)
        sizes = Integral(statistic, measure, driver.uniforms, driver.registry).batches(n)
        batches = (measure.draw(driver.uniforms, size)[0] for size in sizes)

    value, slack = float(observed), _TIE * abs(float(observed))
    counts = {"greater": 0, "less": 0}
    for rows in batches:
        values = Integral.call(statistic, rows, "the statistic")
        counts["greater"] += int(np.count_nonzero(values >= value - slack))
        counts["less"] += int(np.count_nonzero(values <= value + slack))
    sides, extreme = (
        (1, counts[alternative]) if alternative in counts else (2, min(counts.values()))
    )
    tail = (extreme + 1) / (n + 1)
    return Estimate(
        value=min(sides * tail, 1.0),
        stderr=sides * math.sqrt(tail * (1 - tail) / n),
        evaluations=n,
        hit_value=float(sides),
        details={"extreme": extreme, "alternative": alternative},
        method="monte_carlo_p_value",
        seed=driver.seed,
    )


def _simulated(null: _Simulation, rng: np.random.Generator, count: int) -> Iterator[np.ndarray]:
    size = 4  # Until the size of a row is known.
    while size := min(size, count):
        try:
            rows = np.asarray(null(rng, size))
        except Exception as error:
            raise InputError(f"null(rng, size) raised {describe_exception(error)}") from error
        if rows.shape[:1] != (size,) or not rows.size:
            raise InputError(f"null(rng, {size}) must give {size} rows, not the shape {rows.shape}")
        yield rows
        count -= size
        size = max(_BATCH_VALUES // rows[0].size, 1)
