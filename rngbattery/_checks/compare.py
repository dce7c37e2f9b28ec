"""`rngbattery.compare`."""

import contextlib
import dataclasses
import os
import shlex
import time
from collections.abc import Callable, Iterable, Sequence

from rngbattery._basics import interrupts
from rngbattery._basics.errors import BatteryError, UsageError
from rngbattery._engine.cluster import spread
from rngbattery._engine.options import DEFAULT_ALPHA, DaskClient, RunOptions, as_tuple
from rngbattery._engine.run_source import open_for
from rngbattery._engine.selection import choose_tests, resolve_suite
from rngbattery._engine.session import execute
from rngbattery._model.arguments import FilePath, SourceLike
from rngbattery._model.components.suite import Suite, TestEntry
from rngbattery._model.report.comparison import Comparison
from rngbattery._model.report.report import Report
from rngbattery._output.files import check_report_path, refuse_overwriting
from rngbattery._plugins.hookspecs import Plugin
from rngbattery._plugins.registry import Registry, with_plugins
from rngbattery._sources.base import Source
from rngbattery._sources.generator_source import draw_seed

_TIMING_SECONDS = 0.03


def compare(
    sources: Iterable[SourceLike],
    *,
    suite: FilePath | Suite = "standard",
    test: TestEntry | Iterable[TestEntry] | None = (),
    skip: str | Iterable[str] | None = (),
    seed: int | None = None,
    length: int | str | None = None,
    alpha: float = DEFAULT_ALPHA,
    keep_going: bool = False,
    workers: int | None = None,
    scheduler: str | DaskClient | None = None,
    plugin: Plugin | Iterable[Plugin] | None = (),
    report: FilePath | Iterable[FilePath] | None = (),
    registry: Registry | None = None,
) -> Comparison:
    """Run the same tests on each of `sources`. The keywords are those of `rngbattery.run`.

    The result has `reports` (one for each source), `table()` and `save(path)`, and prints as a
    table. `alpha` holds for each source on its own.
    """
    options = RunOptions(
        suite, test, skip, seed, length, alpha=alpha, keep_going=keep_going, workers=workers
    )
    options = dataclasses.replace(options, scheduler=scheduler, plugin=plugin)
    paths = as_tuple(report)
    loaded = with_plugins(registry, options.plugin)
    for path in paths:
        check_report_path(path, loaded, kind=Comparison)
    if isinstance(sources, str | bytes) or not isinstance(sources, Iterable):
        raise UsageError('give a list of sources, such as ["randu", "pcg64"]')
    sources = list(sources)
    refuse_overwriting(paths, sources)
    comparison = run_each(sources, options, loaded, private=registry is not None)
    for path in paths:
        comparison.save(path, registry=loaded)
    if not comparison.complete:
        raise KeyboardInterrupt
    return comparison


def run_each(
    sources: Sequence[SourceLike],
    options: RunOptions,
    registry: Registry,
    private: bool = False,
    announce: Callable[[Report], None] = lambda _: None,
) -> Comparison:
    """Ctrl-C gives a comparison that is not `complete`. A `private` registry goes to workers."""
    if not sources:
        raise UsageError("there is nothing to compare")
    if sum(isinstance(given, str) and given == "-" for given in sources) > 1:
        raise UsageError("standard input can be read only once")
    choose_tests(registry, *resolve_suite(options.suite, registry), options.test, options.skip)
    scheduler = options.scheduler
    # One seed for all, so that one command repeats the comparison.
    seed = draw_seed() if options.seed is None else options.seed
    as_given = dataclasses.replace(options, scheduler=None)
    options = dataclasses.replace(as_given, seed=seed)

    reports: list[Report] = []
    with contextlib.ExitStack() as stack, contextlib.suppress(KeyboardInterrupt):
        # All are opened first, so that a mistake in the last does not wait for the others' runs.
        opened = []
        for given in sources:
            opened.append(
                open_for(given, as_given if _is_data(given, registry) else options, registry)
            )
            stack.callback(opened[-1].close)
        # A generator can be made anywhere from its spec. Files, pipes and objects stay here.
        portable = [_names(given, "generators", registry) for given in sources]
        sent = registry if private or scheduler is None else None
        jobs = [(spec, options, sent) for spec, go in zip(sources, portable, strict=True) if go]
        finished = stack.enter_context(contextlib.closing(spread(_run_generator, jobs, scheduler)))
        for given, source, is_portable in zip(sources, opened, portable, strict=True):
            report = next(finished) if is_portable else _run_here(given, source, options, registry)
            reports.append(report)
            if not report.complete:
                break
            announce(report)
    interrupts.answer()
    complete = len(reports) == len(sources) and reports[-1].complete
    return Comparison(reports, _command(sources, options), complete)


def _names(given: SourceLike, kind: str, registry: Registry) -> bool:
    return isinstance(given, str) and given.partition(":")[0].strip() in registry.all(kind)


def _is_data(given: SourceLike, registry: Registry) -> bool:
    """Whether a seed means nothing to it, as to a file."""
    if not isinstance(given, str):
        return True
    kinds = ("generators", "transforms")
    return not given.startswith("py:") and not any(_names(given, kind, registry) for kind in kinds)


def _run_generator(spec: str, options: RunOptions, registry: Registry | None) -> Report:
    registry = registry or Registry(options.plugin)
    report = execute(spec, options, registry)
    with contextlib.closing(open_for(spec, options, registry)) as source:
        report.source["bytes_per_second"] = _speed(source)
    return report


def _speed(source: Source) -> float:
    """The generator's best rate with nothing else running.

    A run's `source_seconds` includes waiting for the tests' threads and loading kernels, which
    is enough to put generators in the wrong order.
    """
    best, count, spent = 0.0, 2**10, 0.0
    with contextlib.suppress(BatteryError):  # It may end, or break, beyond the length tested.
        source.read(count)
        while spent < _TIMING_SECONDS:
            began = time.perf_counter()
            source.read(count)
            seconds = max(time.perf_counter() - began, 1e-7)
            best, spent = max(best, count / seconds), spent + seconds
            count = min(2 * count, 2**18)
    return best * source.info.value_bits / 8


def _run_here(given: SourceLike, source: Source, options: RunOptions, registry: Registry) -> Report:
    report = execute(source, options, registry)
    return dataclasses.replace(report, command=options.command(given, source.info.seed))


def _command(sources: Sequence[SourceLike], options: RunOptions) -> str | None:
    single = options.command("SOURCE", options.seed)
    names = [os.fspath(given) for given in sources if isinstance(given, str | os.PathLike)]
    if single is None or len(names) < len(sources):
        return None
    flags = shlex.split(single)[3:]
    return shlex.join(["rngbattery", "compare", *names, *flags])
