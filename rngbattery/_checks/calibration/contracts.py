"""Contract checks for the authors of generators and tests."""

import functools
import inspect
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from rngbattery._basics.errors import PluginError
from rngbattery._basics.units import KIB
from rngbattery._checks.calibration.calibrate import calibrate
from rngbattery._checks.calibration.sound import Sound, block_summaries, sound_values
from rngbattery._engine.battery import Battery, Crash, Summaries
from rngbattery._engine.evaluation import evaluate_test, judged_tails
from rngbattery._engine.packing import pack, unpack
from rngbattery._engine.selection import Choice, choose_tests
from rngbattery._model.components.generator import Generator
from rngbattery._model.components.suite import Suite, TestEntry
from rngbattery._model.resolution import Resolution
from rngbattery._plugins.registry import Registry
from rngbattery._sources.generator_source import GeneratorSource, supports

_Stored = TypeVar("_Stored")

_CUTS = (1, 2, 3, 64, 1, 625, 1000, 2, 4099)
_SEEDS = (12345, 67891)
_MERGED_BYTES = 300 * KIB  # Four blocks, the last a partial one.


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise AssertionError(complaint)


def check_generator(generator: str | type[Generator], registry: Registry | None = None) -> None:
    """Raise AssertionError unless the generator, a class or a spec, keeps its contract.

    It must stay within its resolution, follow from its seed, give the same outputs however reads
    are cut, and agree with its own `advance`, `get_state` and `set_state` if it has them.
    """
    make: Callable[[int], Generator]
    if inspect.isclass(generator):
        name, make = generator.name, generator
    else:
        name, make = generator, functools.partial((registry or Registry()).generator, generator)

    def read(instance: Generator, count: int) -> np.ndarray:
        try:
            return GeneratorSource(instance, name).read(count)
        except PluginError as error:
            raise AssertionError(str(error)) from error

    seed, total = _SEEDS[0], sum(_CUTS)
    first = make(seed)
    whole = read(first, total).copy()
    if not first.reproducible:
        return
    require(np.array_equal(whole, read(make(seed), total)), f"{name} differs for the same seed")
    if first.kind == "iid":
        require((whole != read(make(_SEEDS[1]), total)).any(), f"{name} ignores its seed")
    cut = make(seed)
    pieces = np.concatenate([read(cut, count) for count in _CUTS])
    require(np.array_equal(whole, pieces), f"{name} depends on the sizes of its reads")

    if supports(first, "advance"):
        leaper = make(seed)
        read(leaper, 3)
        leaper.advance(1001)
        same = np.array_equal(read(leaper, 50), whole[1004:1054])
        require(same, f"{name} is not where reading would leave it after advance(1001)")
    if supports(first, "get_state"):
        original, copy = make(seed), make(seed)
        read(original, 701)
        state = original.get_state()
        read(original, 1000)
        copy.set_state(_stored(state, f"the state of {name}"))
        same = np.array_equal(read(copy, 1000), whole[701:1701])
        require(same, f"{name} does not continue from the state that get_state gave")


def check_test(test: TestEntry, registry: Registry | None = None, *, runs: int = 200) -> None:
    """Raise AssertionError unless the test (a class, a spec or a function) keeps its contract.

    Its steps must be pure, its merge associative, its summary fit for a checkpoint, and its
    p-values over `runs` sound samples uniform or conservative. `runs=0` leaves that last part out.
    """
    registry = registry or Registry()
    for choice in choose_tests(registry, Suite("contract"), {}, [test]):
        for resolution in Resolution.of_bits(32), Resolution(6):
            _check_steps(Sound(resolution).battery(choice, registry, _SEEDS[0]), choice)
    if runs:
        calibration = calibrate([test], runs=runs, registry=registry)
        require(not calibration.problems, f"the p-values are not calibrated\n{calibration}")


def _check_steps(battery: Battery, choice: Choice) -> None:
    key = choice.key

    def p_values(summaries: Summaries) -> list[float]:
        outcomes = evaluate_test(battery, key, summaries.get(key))
        if isinstance(outcomes, Crash):
            raise AssertionError(f"{key} raised {outcomes.message}")
        return [p for outcome in outcomes for p in judged_tails(outcome).values()]

    fold = battery.fold
    values = sound_values(battery.source, battery.schedule.to_values(_MERGED_BYTES), _SEEDS)
    parts = block_summaries(battery, values)
    saved = _stored(parts, f"the summary of {key}")
    for count in 0, 1, 7, battery.schedule.block_end(0) + 1:
        p_values(fold(block_summaries(battery, values[:count])))

    expected = p_values(fold(parts))
    again = p_values(fold(block_summaries(battery, values)))
    require(again == expected, f"{key} gives other results for the same data")
    require(p_values(fold(parts)) == expected, f"{key} changes the summaries that it merges")
    require(p_values(fold(saved)) == expected, f"{key} gives other results from a checkpoint")
    backwards = functools.reduce(lambda later, earlier: battery.merge(earlier, later), parts[::-1])
    regrouped = p_values(backwards)
    same = len(regrouped) == len(expected) and np.allclose(regrouped, expected, 1e-6, 1e-6)
    require(same, f"the merge of {key} is not associative")


def _stored(value: _Stored, what: str) -> _Stored:
    try:
        return unpack(pack(value))
    except TypeError as error:
        raise AssertionError(f"{what} cannot go in a checkpoint: {error}") from error
