"""`rngbattery.calibrate`: many runs of a test on sound data, and the law of its p-values."""

import builtins
import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._basics.specs import integer_parameter
from rngbattery._basics.units import GIB, MIB, parse_length
from rngbattery._checks.calibration.report import Calibration, Row, judge_p_values
from rngbattery._checks.calibration.sound import Sound, block_summaries, sound_values
from rngbattery._engine.battery import Battery, Crash
from rngbattery._engine.cluster import spread
from rngbattery._engine.evaluation import Evaluation, evaluate_test, judged_tails
from rngbattery._engine.options import DaskClient, RunOptions, as_tuple
from rngbattery._engine.remote import portable_plugins
from rngbattery._engine.results import result_name
from rngbattery._engine.selection import Choice, PortableChoice, choose_tests
from rngbattery._engine.views import applies
from rngbattery._model.arguments import LawLike
from rngbattery._model.claimed_law import resolve_law
from rngbattery._model.components.suite import Suite, TestEntry
from rngbattery._model.resolution import Resolution
from rngbattery._plugins.hookspecs import Plugin
from rngbattery._plugins.registry import Registry, with_plugins

SMALLEST = "smallest"
DEFAULT_LENGTHS = (SMALLEST, "128KiB")

_RUNS_A_JOB = 100
_LARGEST_SMALLEST = 64 * MIB


@dataclass(frozen=True)
class _Case:
    choice: PortableChoice
    sound: Sound
    values: int
    seed: int
    plugins: tuple[Plugin, ...]
    registry: Registry | None  # None on a cluster, where each worker makes its own.


def calibrate(
    test: TestEntry | Iterable[TestEntry] = (),
    *,
    runs: int = 500,
    length: int | str | Sequence[int | str] = DEFAULT_LENGTHS,
    bits: int | None = None,
    range: str | tuple[int, int] | None = None,
    dist: LawLike | None = None,
    seed: int = 1,
    scheduler: str | DaskClient | None = None,
    plugin: Plugin | Iterable[Plugin] = (),
    registry: Registry | None = None,
) -> Calibration:
    """Run each test `runs` times on sound data, and say whether its p-values can be trusted.

    `test` is as for `run`; by default it is the default tests. Each `length` is a size or
    "smallest", which stands for every length at which one of the test's statistics first runs.
    The data is 32-bit unless `bits` or `range` says otherwise. `dist` is the law for tests of
    samples and of whole draws.
    """
    options = RunOptions(test=test, bits=bits, range=range, seed=seed, plugin=plugin)
    runs = integer_parameter("runs", runs, 10, 10**8)
    registry = with_plugins(registry, options.plugin)
    resolution = (
        Resolution.of_range(*options.range) if options.range else Resolution.of_bits(bits or 32)
    )
    sound = Sound(resolution, None if dist is None else resolve_law(dist, registry))
    choices = choose_tests(registry, Suite("default"), {}, options.test)
    if not options.test:
        source = sound.source("iid" if dist is None else "sample", registry, seed)
        choices = [choice for choice in choices if applies(choice.test, source)]

    shared = portable_plugins(options.plugin), registry if scheduler is None else None
    cases: list[tuple[Choice, Battery, _Case]] = []
    for choice in choices:
        battery = sound.battery(choice, registry, seed)
        for count in _value_counts(battery, as_tuple(length)):
            case = _Case(PortableChoice(choice, registry), sound, count, seed, *shared)
            cases.append((choice, battery, case))

    batches = [
        builtins.range(i, min(i + _RUNS_A_JOB, runs)) for i in builtins.range(0, runs, _RUNS_A_JOB)
    ]
    answers = spread(_run_batch, [(case, b) for *_, case in cases for b in batches], scheduler)
    rows: list[Row] = []
    try:
        for choice, battery, case in cases:
            length_bytes = battery.schedule.to_bytes(case.values)
            rows += _rows(choice.key, length_bytes, list(itertools.islice(answers, len(batches))))
    finally:
        answers.close()
    return Calibration.from_rows(rows)


def _evaluate(battery: Battery, values: int, seed: Sequence[int]) -> Evaluation:
    key = battery.choices[0].key
    appetite = battery.appetite()
    values = values if appetite is None else min(values, appetite)
    data = sound_values(battery.source, values, seed) if values else np.empty(0)
    merged = battery.fold(block_summaries(battery, data))
    return evaluate_test(battery, key, merged.get(key))


def _value_counts(battery: Battery, lengths: tuple[int | str, ...]) -> list[int]:
    counts = set()
    for length in lengths:
        if length == SMALLEST:
            counts.update(_thresholds(battery))
        elif parse_length(length) > GIB:
            raise UsageError("calibration holds each sample in memory, so it takes 1GiB at most")
        else:
            counts.add(max(battery.schedule.to_values(parse_length(length)), 1))
    return sorted(counts)[: 1 if battery.appetite() == 0 else None]


def _thresholds(battery: Battery) -> list[int]:
    """The counts of values at which more statistics run than did before."""
    found: list[int] = []
    values, running = 1, 0
    while battery.schedule.to_bytes(values) <= _LARGEST_SMALLEST:
        outcomes = _evaluate(battery, values, [0])
        if isinstance(outcomes, Crash):
            return [*found, values]
        if (now := sum(not outcome.skipped for outcome in outcomes)) > running:
            found.append(values)
            running = now
        needs = [outcome.needs for outcome in outcomes if outcome.needs is not None]
        if not needs:
            break
        values = min(needs) if min(needs) > values else math.ceil(1.1 * values)
    return found or [values]


_Batch = tuple[dict[str, list[float]], str, str]  # log10 p by statistic; a crash; a skip.


def _run_batch(case: _Case, runs: Sequence[int]) -> _Batch:
    registry = case.registry or Registry(case.plugins)
    choice = case.choice.resolve(registry)
    battery = case.sound.battery(choice, registry, case.seed)
    found: dict[str, list[float]] = defaultdict(list)
    skipped = ""
    for run in runs:
        if battery.source.make_streams:  # Such a test draws data of its own.
            battery = case.sound.battery(choice, registry, case.seed << 32 | run)
        outcomes = _evaluate(battery, case.values, [case.seed, run, case.values])
        if isinstance(outcomes, Crash):
            return found, outcomes.message, skipped
        for outcome in outcomes:
            name, skipped = result_name(choice.key, outcome.label), outcome.skipped or skipped
            if outcome.failed is not None:
                found[name].append(-math.inf if outcome.failed else 0.0)
            for tail, log10_p in judged_tails(outcome).items():
                found[f"{name} {tail}".rstrip()].append(log10_p)
    return dict(found), "", skipped


def _rows(key: str, length: int, batches: list[_Batch]) -> list[Row]:
    if crash := next((crash for _, crash, _ in batches if crash), None):
        return [Row(key, key, length, "error", note=crash)]
    names = dict.fromkeys(name for found, _, _ in batches for name in found)
    rows = [
        judge_p_values(
            key, name, length, [p for found, _, _ in batches for p in found.get(name, [])]
        )
        for name in names
    ]
    return rows or [Row(key, key, length, "skipped", note=batches[0][2])]
