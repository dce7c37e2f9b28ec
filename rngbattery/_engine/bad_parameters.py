"""Tells a parameter that a user got wrong from a bug in the test that it was given to."""

import dataclasses
from collections.abc import Mapping

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._engine.battery import Battery, Crash
from rngbattery._engine.evaluation import Evaluation, evaluate_test
from rngbattery._engine.selection import Choice
from rngbattery._model.source_info import SourceInfo


def refuse_bad_parameters(battery: Battery, evaluations: Mapping[str, Evaluation]) -> None:
    """Raise UsageError for a test that crashed, if it is its parameters that make it crash."""
    for choice in battery.choices:
        if not (choice.parameters and isinstance(evaluations[choice.key], Crash)):
            continue
        crash = _trial(choice, battery.source)
        try:
            fine_without = not _trial(dataclasses.replace(choice, parameters={}), battery.source)
        except UsageError:  # It has no defaults to compare with.
            fine_without = choice.key in battery.sidelined
        if crash and fine_without:
            spelled = ", ".join(f"{key}={value!r}" for key, value in choice.parameters.items())
            raise UsageError(f"{choice.test.name} cannot run with {spelled}: {crash.message}")


def _trial(choice: Choice, source: SourceInfo) -> Crash | None:
    """Take the test through one block of sound values."""
    battery, rng = Battery([choice], source), np.random.default_rng(0)
    count, summaries = battery.schedule.block_end(0), {}
    if resolution := source.resolution:
        values = rng.integers(resolution.size, size=count, dtype=resolution.dtype)
        summaries = battery.summarize(values, 0)
    elif hasattr(source.law, "ppf"):
        summaries = battery.summarize(source.law.ppf(rng.random(count)).astype(source.dtype), 0)
    found = evaluate_test(battery, choice.key, summaries.get(choice.key))
    return found if isinstance(found, Crash) else None
