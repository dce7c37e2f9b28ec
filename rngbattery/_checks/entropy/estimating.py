"""Running the estimators: on the whole capture, then on stretches of it."""

import math
import numbers
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass

import numpy as np

from rngbattery._basics.errors import PluginError, describe_exception
from rngbattery._checks.entropy.capture import Progress
from rngbattery._checks.entropy.figures import count_values
from rngbattery._checks.entropy.samples import Samples
from rngbattery._model.components.entropy_estimator import EntropyEstimator, Symbols
from rngbattery._model.components.test import NotApplicable
from rngbattery._model.report.entropy import Drift, Track

_MOST_THREADS = 2  # More would take memory, and only wait for the longest job.
_MOST_STRETCHES = 20
_SHORTEST_STRETCH = 1000
_COSTLY_STRETCH = 2**16  # The symbols of each stretch that a slow estimator gets.


@dataclass
class Job:
    """One estimator on one sequence. Running it sets `entropy`, or else `reason`."""

    estimator: type[EntropyEstimator]
    track: Track
    symbols: Symbols
    per_sample: int  # The symbols that one sample gives.
    entropy: float | None = None
    reason: str = ""

    @property
    def cost(self) -> float:
        return self.estimator.cost * len(self.symbols)

    @property
    def bits_a_sample(self) -> float:
        return math.inf if self.entropy is None else self.entropy * self.per_sample

    def run(self) -> None:
        name = self.estimator.name
        try:
            entropy = self.estimator().estimate(self.symbols)
        except NotApplicable as reason:
            self.reason = str(reason)
            return
        except Exception as error:  # Without this bound, the assessment might claim too much.
            reason_given = describe_exception(error)
            raise PluginError(f"the entropy estimator {name} raised {reason_given}") from error
        if not (isinstance(entropy, numbers.Real) and 0 <= float(entropy) < math.inf):
            raise PluginError(f"the entropy estimator {name} gave {entropy!r}, not 0 or more bits")
        self.entropy = abs(float(entropy))  # Never -0.0.


def plan(samples: Samples, estimators: Sequence[type[EntropyEstimator]]) -> list[Job]:
    """Section 3.1.3. Samples of two values are binary, whatever their width, and are not cut up."""
    occurs = count_values(samples.codes, 256) > 0
    numbered = (np.cumsum(occurs) - 1).astype(np.uint8)[samples.codes]
    literal = Symbols(numbered, max(int(occurs.sum()), 2))
    binary = literal.alphabet == 2
    jobs = [
        Job(each, "literal", literal, 1) for each in estimators if binary or not each.binary_only
    ]
    if not binary:
        high_aligned = np.left_shift(samples.codes, 8 - samples.bits)
        bits = Symbols(np.unpackbits(high_aligned[:, None], axis=1, count=samples.bits).ravel(), 2)
        jobs += [Job(each, "bitstring", bits, samples.bits) for each in estimators]
    return jobs


def run_jobs(jobs: Sequence[Job], workers: int, stage: str, progress: Progress) -> None:
    total, done = sum(job.cost for job in jobs) or 1, 0.0
    progress(stage, 0)
    pool = ThreadPoolExecutor(min(workers, _MOST_THREADS))
    try:
        started = {pool.submit(job.run): job for job in sorted(jobs, key=lambda job: -job.cost)}
        for finished in as_completed(started):
            finished.result()
            done += started[finished].cost
            progress(stage, done / total)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def drift(jobs: Sequence[Job], lowest: Job, workers: int, progress: Progress) -> list[Drift]:
    """The lowest estimate and the quick ones, again on each stretch."""
    count = min(len(lowest.symbols) // lowest.per_sample // _SHORTEST_STRETCH, _MOST_STRETCHES)
    if count < 2:
        return []
    quick = [job for job in jobs if job.estimator.tracks_drift and job.track == "literal"]
    followed = [lowest, *(job for job in quick if job is not lowest)]
    rows = [list(_stretches(job, count)) for job in followed]
    run_jobs([job for row in rows for job in row], workers, "Looking for drift", progress)
    return [
        {
            "estimator": row[0].estimator.name,
            "track": row[0].track,
            "estimates": [round(job.bits_a_sample, 6) for job in row],
        }
        for row in rows
        if all(job.entropy is not None for job in row)
    ]


def _stretches(whole: Job, count: int) -> Iterator[Job]:
    samples = len(whole.symbols) // whole.per_sample
    for index in range(count):
        start, end = (samples * edge // count * whole.per_sample for edge in (index, index + 1))
        if not whole.estimator.tracks_drift:
            end = min(end, start + _COSTLY_STRETCH)
        symbols = Symbols(whole.symbols.values[start:end], whole.symbols.alphabet)
        yield Job(whole.estimator, whole.track, symbols, whole.per_sample)
