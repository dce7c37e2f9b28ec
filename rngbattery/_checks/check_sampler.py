"""`rngbattery.check_sampler`."""

from typing import Unpack

from rngbattery._basics.specs import integer_parameter
from rngbattery._engine.options import DEFAULT_ALPHA, RunKeywords, as_tuple
from rngbattery._engine.run import run
from rngbattery._model.arguments import LawLike
from rngbattery._model.claimed_law import resolve_law
from rngbattery._model.components.law import Law
from rngbattery._model.report.report import Report
from rngbattery._plugins.registry import with_plugins
from rngbattery._sources.objects.draws import open_draws
from rngbattery._sources.objects.fitting import fitted, in_whole_rounds
from rngbattery._sources.objects.samplers import Draws, as_sampler
from rngbattery._sources.objects.tallies import is_tally

# The default sample, as draws and as the numbers in them: from arrays, and one draw at a time.
_IN_ARRAYS = 10**6, 5 * 10**6
_SINGLY = 2 * 10**5, 2 * 10**6
_FEWEST_DRAWS = 30


def check_sampler(
    draw: Draws,
    dist: LawLike,
    n: int | None = None,
    seed: int | None = 1,
    *,
    alpha: float = DEFAULT_ALPHA,
    **options: Unpack[RunKeywords],
) -> Report:
    """Test whether draws are independent and follow the law `dist`, and return the report.

    `draw` is an array, a list, a tally, or a function: `f(rng, size)` of a NumPy Generator,
    `f(size)`, `f(rng)` or `f()` for one draw, or a SciPy law's `rvs`. `dist` is a scipy.stats law,
    a dict from outcome to weight, one of `rngbattery.laws`, or a spec such as "gamma:a=2". `n` is
    all of an array, and for a function a million, or fewer if draws are large or come one at a
    time. With `seed=None` one is drawn. `options` are those of `run`, such as `skip` and `report`.
    """
    registry = with_plugins(options.get("registry"), as_tuple(options.get("plugin")))
    law = resolve_law(dist, registry)
    n = None if n is None else integer_parameter("n", n, 1)
    seed = None if seed is None else integer_parameter("the seed", seed)
    if (sampler := as_sampler(draw)) is not None:
        sampler, law = fitted(sampler, law)
        n = n or default_draws(law, sampler.singly)
    keywords: RunKeywords = {"keep_going": True, **options, "registry": registry}
    if is_tally(draw):
        return run(draw, dist=law, alpha=alpha, **keywords)
    return run(open_draws(sampler or draw, law, seed, size=n), alpha=alpha, **keywords)


def default_draws(law: object, singly: bool = False) -> int:
    draws, numbers = _SINGLY if singly else _IN_ARRAYS
    fitting = max(numbers // (law.width if isinstance(law, Law) else 1), _FEWEST_DRAWS)
    return in_whole_rounds(min(draws, int(float(f"{fitting:.1g}"))), law)
