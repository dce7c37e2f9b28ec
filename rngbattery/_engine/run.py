"""`rngbattery.run`."""

from collections.abc import Iterable, Sequence

from rngbattery._engine.options import DEFAULT_ALPHA, DaskClient, RunOptions, as_tuple
from rngbattery._engine.session import execute
from rngbattery._model.arguments import FilePath, LawLike, Precision, SourceLike
from rngbattery._model.components.suite import Suite, TestEntry
from rngbattery._model.report.report import Report
from rngbattery._output.files import check_report_path, refuse_overwriting
from rngbattery._plugins.hookspecs import Plugin
from rngbattery._plugins.registry import Registry, with_plugins
from rngbattery._sources.base import Source


def run(
    source: SourceLike | Source,
    *,
    suite: FilePath | Suite = "standard",
    test: TestEntry | Iterable[TestEntry] | None = (),
    skip: str | Iterable[str] | None = (),
    seed: int | None = None,
    length: int | str | None = None,
    time: float | str | None = None,
    alpha: float = DEFAULT_ALPHA,
    keep_going: bool = False,
    workers: int | None = None,
    format: str | None = None,
    bits: int | None = None,
    range: str | Sequence[int] | None = None,
    column: str | int | Sequence[str | int] | None = None,
    counts: str | int | None = None,
    dist: LawLike | None = None,
    precision: Precision | None = None,
    points: bool = False,
    streams: int | None = None,
    seeding: str | None = None,
    scheduler: str | DaskClient | None = None,
    checkpoint: FilePath | None = None,
    plugin: Plugin | Iterable[Plugin] | None = (),
    report: FilePath | Iterable[FilePath] | None = (),
    registry: Registry | None = None,
) -> Report:
    """Test `source`, and return the report. The keywords are the flags of `rngbattery run`.

    `source` is a generator spec, a path, a NumPy Generator, BitGenerator or RandomState, a
    random.Random, an array, bytes, a binary file, a function `f(size) -> array`, a mapping from
    value to count, or a list of sources, which are tested as parallel streams. `test`, `skip`,
    `column`, `plugin` and `report` take one value or several. `scheduler` may be a Dask client, and
    `dist` any law that `check_sampler` takes. Nothing is printed, and only the paths in `report`
    and `checkpoint` are written.
    """
    options = RunOptions(
        suite=suite,
        test=test,
        skip=skip,
        seed=seed,
        length=length,
        time=time,
        alpha=alpha,
        keep_going=keep_going,
        workers=workers,
        format=format,
        bits=bits,
        range=range,
        column=column,
        counts=counts,
        dist=dist,
        precision=precision,
        points=points,
        streams=streams,
        seeding=seeding,
        scheduler=scheduler,
        checkpoint=checkpoint,
        plugin=plugin,
    )
    registry = with_plugins(registry, options.plugin)
    paths = as_tuple(report)
    for path in paths:
        check_report_path(path, registry)
    refuse_overwriting(
        paths, [*(source if isinstance(source, list | tuple) else [source]), checkpoint]
    )
    outcome = execute(source, options, registry)
    for path in paths:
        outcome.save(path, registry=registry)
    if not outcome.complete:
        raise KeyboardInterrupt
    return outcome
