"""`rngbattery.check_family`, and its assertion."""

import contextlib
import inspect
import math
import secrets
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict, Unpack

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._basics.specs import integer_parameter
from rngbattery._checks.assembling import Assembly
from rngbattery._checks.assertions import require_pass
from rngbattery._checks.family.axes import Parameter, axes_of, spelled
from rngbattery._checks.family.probing import Prober
from rngbattery._checks.family.search import POINTS, search
from rngbattery._checks.family.telling import Telling
from rngbattery._checks.family.watch import Watch
from rngbattery._engine.blas import one_blas_thread
from rngbattery._engine.options import DEFAULT_ALPHA, RunOptions
from rngbattery._model.arguments import FilePath, Precision
from rngbattery._model.components.suite import TestEntry
from rngbattery._model.report.diagnosis import Diagnosis
from rngbattery._model.report.report import Report
from rngbattery._model.report.result import Result
from rngbattery._plugins.hookspecs import Plugin
from rngbattery._plugins.registry import Registry, with_plugins
from rngbattery._sources.objects.samplers import name_of


class FamilyKeywords(TypedDict, total=False):
    """As in `run`."""

    test: TestEntry | Iterable[TestEntry] | None
    skip: str | Iterable[str] | None
    precision: Precision | None
    plugin: Plugin | Iterable[Plugin] | None
    report: FilePath | Iterable[FilePath] | None
    registry: Registry | None


def check_family(
    draw: Callable[..., object],
    law: Callable[..., object],
    params: Mapping[str, Parameter],
    *,
    seed: int | None = 1,
    alpha: float = DEFAULT_ALPHA,
    effort: float = 1.0,
    progress: bool | None = None,
    **options: Unpack[FamilyKeywords],
) -> Report:
    """Search for parameters `p` at which `draw(rng, size, **p)` does not follow `law(**p)`.

    Each entry of `params` is a pair of bounds for a real number, a range, a list of choices, or a
    function of a NumPy Generator that makes a value. The report has one failure for each region
    that is wrong, with its mildest point. `effort` scales the number of points. `progress` shows
    each point on standard error, by default if that is a terminal.
    """
    if unknown := options.keys() - FamilyKeywords.__optional_keys__:
        raise UsageError(f"check_family takes no {min(unknown)}")
    if isinstance(effort, str) or not 0 < effort <= 1000:
        raise UsageError(f"effort must lie above 0 and up to 1000, not {effort!r}")
    passed_on: dict[str, Any] = {
        k: v for k, v in options.items() if k not in ("report", "registry")
    }
    run_options = RunOptions(alpha=alpha, **passed_on)
    registry = with_plugins(options.get("registry"), run_options.plugin)
    assembly = Assembly(alpha, options.get("report"), registry)
    seed = secrets.randbits(32) if seed is None else integer_parameter("the seed", seed)
    rng, sampler = np.random.default_rng(seed), getattr(draw, "rvs", draw)
    axes = axes_of(params, rng, math.ceil(POINTS * effort))
    _require_keywords(sampler, "draw", params)
    _require_keywords(law, "law", params)

    with (
        contextlib.closing(Watch(progress)) as watch,
        one_blas_thread(),
        warnings.catch_warnings(action="ignore"),  # Extreme points give many.
        np.errstate(all="ignore"),
    ):
        prober = Prober(sampler, law, axes, run_options, registry, rng, watch)
        flaws = search(prober, effort, rng)
    if all(site.gap == "rejected" for site in prober.sites.values()):
        point, site = next(iter(prober.sites.items()))
        raise UsageError(f"no point could be checked. At {spelled(axes, point)}: {site.reason}")

    keywords = passed_on | ({} if alpha == DEFAULT_ALPHA else {"alpha": alpha})
    spelled_keywords = "".join(f", {key}={value!r}" for key, value in keywords.items())
    telling = Telling(prober, "draw" if sampler is draw else "draw.rvs", spelled_keywords)
    failures = [telling.failure(flaw) for flaw in flaws]
    lead = failures[0] if failures else None
    return assembly.report(
        "fail" if failures else "pass" if telling.judged else "inconclusive",
        {"spec": name_of(sampler), "seed": seed, "values": prober.draws},
        [*failures, *telling.maps(), *telling.skipped()],
        summary=" ".join([*_sentences(telling, failures, alpha), *telling.gaps()]),
        tables=telling.table(),
        p_value=min([*prober.p_values, 1.0]) if telling.judged else None,
        diagnosis=lead and Diagnosis(lead.flaw, lead.message),  # type: ignore[arg-type]
    )


def assert_family(
    draw: Callable[..., object],
    law: Callable[..., object],
    params: Mapping[str, Parameter],
    *,
    seed: int | None = 1,
    alpha: float = DEFAULT_ALPHA,
    effort: float = 1.0,
    progress: bool | None = None,
    **options: Unpack[FamilyKeywords],
) -> Report:
    """Raise AssertionError, with the findings, unless `check_family` passes the sampler."""
    __tracebackhide__ = True
    return require_pass(
        check_family(
            draw, law, params, seed=seed, alpha=alpha, effort=effort, progress=progress, **options
        )
    )


def _require_keywords(function: object, role: str, params: Mapping[str, object]) -> None:
    if not callable(function):
        raise UsageError(
            f"{role} must be a function of the parameters, not {type(function).__name__}"
        )
    try:
        inspect.signature(function).bind_partial(**params)
    except TypeError as error:
        raise UsageError(f"{role} must take {', '.join(params)} by name: it {error}") from error
    except ValueError:  # A compiled function does not tell.
        return


def _sentences(telling: Telling, failures: list[Result], alpha: float) -> list[str]:
    if failures:
        first, *others = failures
        also = [f"It is also wrong for {other.details['where']}." for other in others]
        return [f"The sampler is {first.message}.", *also, f"{first.advice}."]
    if not telling.judged:
        return ["No point could be judged, so nothing is shown either way."]
    rate = f"A sound sampler fails such a search with probability {alpha:g} at most."
    return [f"No flaw found at {telling.coverage()}.", telling.effort(), rate]
