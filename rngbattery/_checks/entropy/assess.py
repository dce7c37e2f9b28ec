"""`rngbattery.estimate_entropy`."""

import dataclasses
import math
import time
import warnings
from collections.abc import Iterable, Sequence

import numpy as np

from rngbattery._basics.errors import BatteryWarning, UsageError
from rngbattery._basics.version import __version__
from rngbattery._checks.entropy import estimating, figures, wording
from rngbattery._checks.entropy.capture import Progress, read_capture
from rngbattery._checks.entropy.estimating import Job
from rngbattery._checks.entropy.options import BitOrder, EntropyOptions
from rngbattery._checks.entropy.samples import choose_samples
from rngbattery._engine.options import RunOptions, as_tuple
from rngbattery._model.arguments import FilePath, SourceLike
from rngbattery._model.report.entropy import EntropyReport, Track
from rngbattery._output.files import check_report_path, refuse_overwriting
from rngbattery._plugins.hookspecs import Plugin
from rngbattery._plugins.registry import Registry, with_plugins


def estimate_entropy(
    source: SourceLike,
    bits: int | None = None,
    *,
    shift: int = 0,
    packed: BitOrder | None = None,
    seed: int | None = None,
    length: int | str | None = None,
    time: float | str | None = None,
    workers: int | None = None,
    format: str | None = None,
    range: str | tuple[int, int] | None = None,
    column: str | int | Sequence[str | int] | None = None,
    streams: int | None = None,
    seeding: str | None = None,
    plugin: Plugin | Iterable[Plugin] | None = (),
    report: FilePath | Iterable[FilePath] | None = (),
    registry: Registry | None = None,
) -> EntropyReport:
    """The min-entropy of a noise source, by the non-IID track of NIST SP 800-90B.

    `source` is anything that `run` takes, and the keywords are the flags of `rngbattery entropy`.
    A sample is the `bits` bits of each number that lie above its lowest `shift`; by default it is
    the whole number, which must fit in 8 bits. With `packed`, each number holds several samples.
    `length` counts samples. Doubts, such as too few samples, are issued as `BatteryWarning`.
    """
    shared = RunOptions(
        seed=seed,
        length=length,
        time=time,
        workers=workers,
        format=format,
        bits=bits,
        range=range,
        column=column,
        streams=streams,
        seeding=seeding,
        plugin=plugin,
    )
    options = EntropyOptions(shared, shift, packed)
    registry = with_plugins(registry, shared.plugin)
    paths = as_tuple(report)
    for path in paths:
        check_report_path(path, registry, kind=EntropyReport)
    refuse_overwriting(paths, [source, *shared.plugin])
    outcome = assess(source, options, registry, lambda stage, share: None)
    for path in paths:
        outcome.save(path, registry=registry)
    for warning in outcome.warnings:
        warnings.warn(warning, BatteryWarning, stacklevel=2)
    return outcome


def assess(
    source: SourceLike, options: EntropyOptions, registry: Registry, progress: Progress
) -> EntropyReport:
    began = time.perf_counter()
    estimators = list(registry.all("entropy_estimators").values())
    capture = read_capture(source, options, registry, progress)
    samples = choose_samples(capture, options)
    capture = dataclasses.replace(capture, numbers=samples.codes)  # Frees the wider numbers.
    size, ranks = len(samples.codes), samples.ranks()
    counts = figures.count_values(ranks, samples.size)
    distinct = int(np.count_nonzero(counts))
    statistics = figures.statistics(ranks, counts, samples.first)

    jobs, workers = estimating.plan(samples, estimators), options.shared.worker_count()
    estimating.run_jobs(jobs, workers, "Estimating", progress)
    lowest = min(jobs, key=lambda job: job.bits_a_sample, default=None)
    if lowest is None or lowest.entropy is None:
        raise UsageError("no entropy estimator that is registered applies to these samples")
    entropy = min(lowest.bits_a_sample, float(samples.bits))
    drift = estimating.drift(jobs, lowest, workers, progress)
    for_seed = math.ceil(wording.SEED_BITS / entropy) if entropy else None

    return EntropyReport(
        source={"spec": capture.spec, "reading": capture.reading, "seed": capture.seed},
        samples=size,
        bits=samples.bits,
        min_entropy=entropy,
        literal=_estimates(jobs, "literal"),
        bitstring=_estimates(jobs, "bitstring"),
        bound={"estimator": lowest.estimator.name, "track": lowest.track},
        samples_for_seed=for_seed,
        health_tests=figures.health_tests(entropy, distinct <= 2) if entropy else None,
        statistics=statistics,
        histogram={"first": samples.first, "counts": counts.tolist()},
        summary=wording.summary(lowest, samples.bits, distinct, size, for_seed),
        warnings=[
            *samples.warnings,
            *wording.length_warnings(size),
            *wording.drift_warnings(drift, size),
        ],
        notes=[*capture.notes, *samples.notes, *wording.cut_notes(capture)],
        skipped=[
            {"estimator": job.estimator.name, "track": job.track, "reason": job.reason}
            for job in jobs
            if job.entropy is None
        ],
        drift=drift,
        descriptions={estimator.name: estimator.description for estimator in estimators},
        command=options.command(source, capture.seed),
        versions=registry.versions | {"rngbattery": __version__},
        seconds=time.perf_counter() - began,
    )


def _estimates(jobs: Sequence[Job], track: Track) -> dict[str, float]:
    own = (job for job in jobs if job.track == track)
    return {job.estimator.name: job.entropy for job in own if job.entropy is not None}
