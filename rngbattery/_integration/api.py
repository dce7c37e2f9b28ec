"""`integrate`, `expectation` and `probability`."""

import dataclasses
import inspect
from collections.abc import Mapping

import numpy as np

from rngbattery._basics.errors import InputError, PluginError, UsageError
from rngbattery._basics.specs import construct, integer_parameter, parse_spec
from rngbattery._integration.driving import DEFAULT_GENERATOR, Driver, announced, installed_registry
from rngbattery._model.components.estimator import Estimator
from rngbattery._model.integral.arguments import Bounds, Function, Laws
from rngbattery._model.integral.estimate import Estimate
from rngbattery._model.integral.integral import Integral
from rngbattery._model.integral.measure import Measure, box, law_measure
from rngbattery._plugins.registry import Registry

DEFAULT_N = 10**6
_ROUNDING = 1e-14


def integrate(
    f: Function,
    bounds: Bounds,
    n: int = DEFAULT_N,
    method: str = "plain",
    seed: int | None = None,
    *,
    generator: str = DEFAULT_GENERATOR,
    registry: Registry | None = None,
    **options: object,
) -> Estimate:
    """The integral of `f` over `bounds`, a (low, high) pair for each coordinate; either may be inf.

    `f` takes an (m, d) array of points and returns m values. `n` is the budget of evaluations.
    `method` names an estimator, and `options` go to it: `proposal` for "importance", also
    `log_density` for "self_normalized", `control` and `control_mean` for "control", `sequence`
    and `replicates` for "qmc". Without `seed` one is drawn, and kept in the estimate.
    """
    return announced(estimate_of(f, box(bounds), n, method, seed, generator, registry, options))


def expectation(
    f: Function,
    law: Laws,
    n: int = DEFAULT_N,
    method: str = "plain",
    seed: int | None = None,
    *,
    generator: str = DEFAULT_GENERATOR,
    registry: Registry | None = None,
    **options: object,
) -> Estimate:
    """The mean of `f` under `law`. All else is as in `integrate`.

    `law` is a transform, a scipy.stats law, a spec of either, or a list of independent ones.
    """
    measure = law_measure(law, registry or installed_registry())
    return announced(estimate_of(f, measure, n, method, seed, generator, registry, options))


def probability(
    event: Function,
    law: Laws,
    n: int = DEFAULT_N,
    method: str = "plain",
    seed: int | None = None,
    *,
    generator: str = DEFAULT_GENERATOR,
    registry: Registry | None = None,
    **options: object,
) -> Estimate:
    """The chance under `law` that `event` is true. All else is as in `expectation`."""

    def indicator(points: np.ndarray) -> np.ndarray:
        values = Integral.call(event, points, "the event")
        if ((values != 0) & (values != 1)).any():
            raise InputError("an event must be true or false at each point; see `expectation`")
        return values

    measure = law_measure(law, registry or installed_registry())
    estimate = estimate_of(indicator, measure, n, method, seed, generator, registry, options)
    return announced(as_share_of_hits(estimate, 1.0))


def as_share_of_hits(estimate: Estimate, hit_value: float) -> Estimate:
    """The estimate of an integrand that is known to be either 0 or `hit_value`."""
    if estimate.method == "plain":
        return dataclasses.replace(estimate, hit_value=hit_value, limits=(0.0, hit_value))
    grain = estimate.grain
    if max(grain, estimate.stderr) <= _ROUNDING * estimate.value:  # No draw showed the jump.
        # Paired or stratified draws can be worth as little as half their number.
        draws = estimate.effective_sample_size or estimate.evaluations
        grain = 2 * (estimate.value or hit_value) / draws
    return dataclasses.replace(estimate, grain=grain, limits=(0.0, hit_value))


def options_of(method: str, registry: Registry | None) -> list[str]:
    """The names of the options that a method takes."""
    estimator = (registry or installed_registry()).get("estimators", _parsed(method)[0])
    return list(inspect.signature(estimator).parameters)


def estimate_of(
    f: Function,
    measure: Measure,
    n: int,
    method: str,
    seed: int | None,
    generator: str,
    registry: Registry | None,
    options: Mapping[str, object],
) -> Estimate:
    """The estimate, with its warnings not yet issued."""
    n = integer_parameter("n", n, 2)
    name, in_spec = _parsed(method)
    options = {**options, **in_spec}
    driver = Driver(generator, seed, registry)
    if not driver.is_random and "sequence" in options_of(method, registry):
        if options.setdefault("sequence", generator) != generator:
            raise UsageError("the generator randomizes `sequence`, so it must be a random one")
        driver = Driver(DEFAULT_GENERATOR, seed, registry)
    estimator = _construct(driver.registry.get("estimators", name), name, options)
    with np.errstate(all="ignore"):  # Weights may overflow, which the sums then report.
        estimate = estimator.estimate(Integral(f, measure, driver.uniforms, driver.registry), n)
    if not isinstance(estimate, Estimate):
        raise PluginError(f"estimator {name} returned {type(estimate).__name__}, not an Estimate")
    if not np.isfinite(estimate.value) or np.isnan(estimate.stderr):
        raise InputError(f"{name} gave {estimate.value} +/- {estimate.stderr}, which is not finite")
    return dataclasses.replace(estimate, method=name, seed=driver.seed)


def _parsed(method: str) -> tuple[str, dict[str, object]]:
    if not isinstance(method, str):
        raise UsageError(f"the method must be a name such as 'plain', not {method!r}")
    return parse_spec(method)


def _construct(estimator: type[Estimator], name: str, options: Mapping[str, object]) -> Estimator:
    # `construct` would advise a spec, which cannot hold a function or a frozen law.
    parameters = inspect.signature(estimator).parameters
    missing = [
        p.name
        for p in parameters.values()
        if p.default is p.empty
        and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
        and options.get(p.name) is None
    ]
    if missing and options.keys() <= parameters.keys():
        raise UsageError(f"the method {name} needs the option {' and '.join(missing)}")
    return construct(estimator, name, options)
