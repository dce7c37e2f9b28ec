"""One run on a cluster: each worker makes a segment's data itself, and sends back its summaries."""

import contextlib
import dataclasses
import functools
import os
from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rngbattery._basics.errors import UsageError
from rngbattery._engine.battery import Battery
from rngbattery._engine.cluster import spread
from rngbattery._engine.options import RunOptions
from rngbattery._engine.run_source import identity, open_for
from rngbattery._engine.selection import Choice, PortableChoice
from rngbattery._engine.threads import summarize_on_threads
from rngbattery._engine.totals import Stretch, Totals
from rngbattery._plugins.registry import Registry
from rngbattery._sources.base import Source


@dataclass(frozen=True)
class _Job:
    given: Any
    options: RunOptions
    choices: list[PortableChoice]
    transforms: list[str]  # The checks of derived variates cover all of them.
    identity: dict[str, Any]


def summarize_on_cluster(
    given: Any,
    source: Source,
    battery: Battery,
    options: RunOptions,
    start: int,
    stop: int,
    deadline: float,
) -> Generator[Stretch, None, None]:
    registry = source.info.registry
    assert registry is not None
    if not source.can_jump:
        raise UsageError(
            f"{source.info.spec} cannot be split over a cluster: that takes a generator that can "
            "jump ahead, or an uncompressed binary file that the workers share"
        )
    seed, scheduler = source.info.seed, options.scheduler
    plugins = portable_plugins(options.plugin)
    options = dataclasses.replace(
        options, seed=seed, plugin=plugins, scheduler=None, suite="standard", test=()
    )
    job = _Job(
        Path(given).resolve() if source.finite else given,
        options,
        [PortableChoice(choice, registry) for choice in battery.choices],
        list(registry.all("transforms")),
        identity(given, options, registry),
    )
    stop = min(stop, source.size or stop)
    jobs = ((job, *span) for span in battery.schedule.segments(start, stop))
    yield from spread(_summarize_segment, jobs, scheduler, deadline, functools.partial(_check, job))
    if stop == source.size:  # Reading the end lets the source note a trailing part of a word.
        source.skip(stop - start)
        source.read(1)


def portable_plugins(plugins: tuple[Any, ...]) -> tuple[Any, ...]:
    """With absolute paths, since a worker has its own current directory."""
    return tuple(Path(p).resolve() if isinstance(p, str | os.PathLike) else p for p in plugins)


def _plugins_here(job: _Job) -> tuple[Registry, list[Choice]]:
    registry = Registry(job.options.plugin)
    if (transforms := list(registry.all("transforms"))) != job.transforms:
        odd = ", ".join(sorted(set(transforms) ^ set(job.transforms)))
        raise UsageError(f"the registered transforms differ: {odd or 'in their order'}")
    return registry, [choice.resolve(registry) for choice in job.choices]


def _check(job: _Job) -> None:
    registry, _ = _plugins_here(job)
    if identity(job.given, job.options, registry) != job.identity:
        raise UsageError(f"{job.given} holds other data there")


def _summarize_segment(job: _Job, start: int, stop: int) -> Stretch:
    registry, choices = _plugins_here(job)
    with contextlib.closing(open_for(job.given, job.options, registry)) as source:
        battery = Battery(choices, source.info)
        source.skip(start)
        totals = Totals()
        for stretch in summarize_on_threads(source, battery, start, stop, workers=1):
            totals = totals.plus(stretch, battery)
        return Stretch(stop, totals.merged(battery), totals.source_seconds)
