"""`rngbattery.check_kernel`, and its assertion."""

import dataclasses
import functools
import math
import secrets
from collections.abc import Callable
from typing import Any, Unpack

import numpy as np

from rngbattery._basics.errors import BatteryError, InputError, UsageError, describe_exception
from rngbattery._basics.specs import integer_parameter
from rngbattery._basics.units import counted
from rngbattery._checks.assertions import require_pass
from rngbattery._checks.check_sampler import default_draws
from rngbattery._checks.movement import Movement
from rngbattery._engine.options import DEFAULT_ALPHA, RunKeywords, as_tuple
from rngbattery._engine.run import run
from rngbattery._model.arguments import LawLike
from rngbattery._model.claimed_law import resolve_law, spell_law
from rngbattery._model.components.law import Law
from rngbattery._model.report.report import Report
from rngbattery._model.scipy_laws import sampler_of
from rngbattery._output.files import check_report_path
from rngbattery._plugins.registry import with_plugins
from rngbattery._sources.objects.draws import as_draws, open_draws
from rngbattery._sources.objects.samplers import Sampler

Step = Callable[[np.random.Generator, Any], object]

_STEPS = (5, 11, 23, 47)  # Primes, so that a step with a short period cannot hide by coming back.
_PILOT_STATES = 1000
_MIXED = 0.8  # Of the distance between independent states.
_WORK = 11 * 10**6  # States times steps, for a law of one variable.


def check_kernel(
    step: Step,
    dist: LawLike,
    n: int | None = None,
    seed: int | None = 1,
    *,
    steps: int | None = None,
    alpha: float = DEFAULT_ALPHA,
    **options: Unpack[RunKeywords],
) -> Report:
    """Test whether a Markov chain's step keeps the law `dist`, and return the report.

    `n` states are drawn from the law, and `step(rng, states)` is applied `steps` times. It takes
    an array with a state in each row, moves each by itself, and returns them. By default a step
    that moves slowly is applied more often, to fewer states. If the states hardly move, the
    verdict is inconclusive. The other arguments are those of `check_sampler`.
    """
    if not callable(step):
        raise UsageError(
            f"the step must be a function step(rng, states), not {type(step).__name__}"
        )
    registry = with_plugins(options.get("registry"), as_tuple(options.get("plugin")))
    law = resolve_law(dist, registry)
    n = None if n is None else integer_parameter("n", n, 1)
    seed = secrets.randbits(32) if seed is None else integer_parameter("the seed", seed)
    paths = as_tuple(options.get("report"))
    for path in paths:
        check_report_path(path, registry)

    chains = _Chains(step, law)
    work = _WORK / (law.width if isinstance(law, Law) else 1) ** 0.75
    if steps is None:
        affordable = [count for count in _STEPS if count <= max(work / (n or 1), _STEPS[1])]
        steps = chains.steps_to_mix(np.random.default_rng([seed, 1]), affordable)
    steps = integer_parameter("steps", steps, 1)
    n = n or min(default_draws(law), max(int(float(f"{work / min(steps, _STEPS[-1]):.1g}")), 30))

    def check(sampler: Sampler, keywords: RunKeywords) -> Report:
        return run(open_draws(sampler, law, seed, size=n), alpha=alpha, **keywords)

    keywords: RunKeywords = {"keep_going": True, **options, "registry": registry, "report": ()}
    name = getattr(step, "__name__", type(step).__name__)
    report = check(Sampler(name, functools.partial(chains.ends, steps=steps)), keywords)
    if report.failures and not isinstance(law, Law):
        starts = check(Sampler(name, chains.starts), {**keywords, "checkpoint": None})
        if starts.failures:
            raise UsageError(
                f"SciPy's own draws of {spell_law(law)} do not follow it, so they cannot start the "
                f"chains: {starts.failures[0].message}. Give the law as rngbattery.laws.density"
            )
    report = _with_movement(report, chains.movement, steps, n)
    for path in paths:
        report.save(path, registry=registry)
    return report


def assert_kernel(
    step: Step,
    dist: LawLike,
    n: int | None = None,
    seed: int | None = 1,
    *,
    steps: int | None = None,
    alpha: float = DEFAULT_ALPHA,
    **options: Unpack[RunKeywords],
) -> Report:
    """Raise AssertionError, with the findings, unless `check_kernel` passes the step."""
    __tracebackhide__ = True
    return require_pass(check_kernel(step, dist, n, seed, steps=steps, alpha=alpha, **options))


class _Chains:
    """Independent chains that start from the law."""

    movement: Movement  # Of the latest chains.

    def __init__(self, step: Step, law: object) -> None:
        self._step, self._law = step, law
        self.starts = law.sample if isinstance(law, Law) else sampler_of(law)

    def ends(self, rng: np.random.Generator, size: int, steps: int) -> object:
        starts = self.starts(rng, size)
        states = self._advance(rng, starts.copy(), steps)
        self.movement = Movement.between(starts, self._as_array(states))
        return states

    def steps_to_mix(self, rng: np.random.Generator, counts: list[int]) -> int:
        """Tried on chains of their own, so that the choice cannot bias the check."""
        starts = self.starts(rng, min(_PILOT_STATES, default_draws(self._law)))
        states: object = starts.copy()
        for done, count in zip([0, *counts], counts[:-1], strict=False):
            states = self._advance(rng, states, count - done)
            if Movement.between(starts, self._as_array(states)).slowest > _MIXED:
                return count
        return counts[-1]

    def _advance(self, rng: np.random.Generator, states: Any, steps: int) -> object:
        shape = _shape_of(states)
        for _ in range(steps):
            try:
                moved = self._step(rng, states)
            except BatteryError:
                raise
            except Exception as error:
                raise InputError(
                    f"the step, called as step(rng, states) with states of the shape {shape}, "
                    f"raised {describe_exception(error)}"
                ) from error
            states = states if moved is None else moved  # It may work in place.
            states = np.array(states) if isinstance(states, list) else states
            if _shape_of(states) != shape:
                got = _shape_of(states) if hasattr(states, "shape") else type(states).__name__
                raise InputError(f"the step must return states of the shape {shape}, not {got}")
        return states

    def _as_array(self, states: object) -> np.ndarray:
        return as_draws(states, self._law, "the step's result")


def _shape_of(states: object) -> tuple[int, ...]:
    return tuple(getattr(states, "shape", ()))


def _with_movement(report: Report, movement: Movement, steps: int, states: int) -> Report:
    after = f"after {counted(steps, 'step')}"
    # A change in the law is no larger than the moves, and one this small is lost in the noise.
    if report.passed and movement.fastest < min(3 / math.sqrt(states), 0.05):
        found = f"The step never moves: {after} every state is where it started."
        if movement.share:
            found = (
                f"The step hardly moves: {after} the states are on average {movement.fastest:.1g} "
                "times as far from their starts as from each other."
            )
        summary = f"{found} That keeps any law, so it is no pass."
        return dataclasses.replace(report, verdict="inconclusive", summary=summary)
    sentences = [
        f"The states started from the law, and {after} {movement.share:.0%} of them had moved.",
        report.summary,
    ]
    if report.passed and movement.stuck:
        sentences.append(f"Nothing is shown about what never moved: {movement.stuck_in_words()}.")
    return dataclasses.replace(report, summary=" ".join(sentences))
