"""The options of a run, checked, and the command that repeats them."""

import numbers
import os
import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol, TypedDict, get_args

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._basics.specs import integer_parameter, parse_value
from rngbattery._basics.units import parse_duration, parse_length
from rngbattery._model.arguments import FilePath, FloatName, LawLike, Precision
from rngbattery._model.components.suite import Suite, TestEntry
from rngbattery._plugins.hookspecs import Plugin
from rngbattery._plugins.registry import Registry

DEFAULT_ALPHA = 1e-6
SEEDINGS = ("sequential", "spawn", "jump")
PRECISIONS = get_args(FloatName)
MAX_STREAMS = 4096


class DaskClient(Protocol):
    @property
    def submit(self) -> Callable[..., object]: ...


class RunKeywords(TypedDict, total=False):
    """The keywords that functions built on `run` pass on to it, beside their own."""

    suite: FilePath | Suite
    test: TestEntry | Iterable[TestEntry] | None
    skip: str | Iterable[str] | None
    length: int | str | None
    time: float | str | None
    keep_going: bool
    workers: int | None
    precision: Precision | None
    scheduler: str | DaskClient | None
    checkpoint: FilePath | None
    plugin: Plugin | Iterable[Plugin] | None
    report: FilePath | Iterable[FilePath] | None
    registry: Registry | None


@dataclass
class RunOptions:
    """The keywords of `rngbattery.run`, which are the flags of `rngbattery run`."""

    suite: FilePath | Suite = "standard"
    test: Any = ()
    skip: Any = ()
    seed: int | None = None
    length: int | str | None = None
    time: float | str | None = None
    alpha: float = DEFAULT_ALPHA
    keep_going: bool = False
    workers: int | None = None
    format: str | None = None
    bits: int | None = None
    range: Any = None
    column: Any = None  # One name or number, or a tuple of several.
    dist: LawLike | None = None
    streams: int | None = None
    seeding: str | None = None
    scheduler: str | DaskClient | None = None
    checkpoint: str | os.PathLike[str] | None = None
    plugin: Any = ()
    precision: str | float | None = None
    counts: str | int | None = None
    points: bool = False

    def __post_init__(self) -> None:
        self.test, self.skip, self.plugin = map(as_tuple, (self.test, self.skip, self.plugin))
        if isinstance(self.alpha, str) or not 0 < self.alpha < 1:
            raise UsageError(f"alpha must lie between 0 and 1, not {self.alpha!r}")
        if self.seed is not None:
            self.seed = integer_parameter("the seed", self.seed)
        if self.length is not None:
            parse_length(self.length)
        if self.time is not None:
            parse_duration(self.time)
        if self.workers is not None:
            self.workers = integer_parameter("workers", self.workers, 1, 1024)
        if self.bits is not None:
            self.bits = integer_parameter("bits", self.bits, 1, 64)
        if self.range is not None:
            self.range = _parse_range(self.range)
            if self.bits is not None:
                raise UsageError("give --bits or --range, not both")
        columns = as_tuple(self.column)
        self.column = columns if len(columns) > 1 else next(iter(columns), None)
        if self.precision not in (None, *PRECISIONS):
            self.precision = _parse_step(self.precision)
        if self.streams is not None:
            self.streams = integer_parameter("streams", self.streams, 2, MAX_STREAMS)
        if self.seeding not in (None, *SEEDINGS):
            raise UsageError(f"seeding must be one of {', '.join(SEEDINGS)}, not {self.seeding!r}")
        if self.points and self.streams:
            raise UsageError("give --points or --streams, not both")
        if self.seeding and self.streams is None:
            raise UsageError("--seeding needs --streams N")

    def worker_count(self) -> int:
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
        return self.workers or min(usable or os.cpu_count() or 1, 8)

    def command(self, source: object, seed: int | None) -> str | None:
        """The command line that gives the same results, if there is one."""
        sources = source if isinstance(source, list | tuple) else [source]
        if not sources or not all(isinstance(given, str | os.PathLike) for given in sources):
            return None
        streams = len(sources) if len(sources) > 1 else self.streams
        flags: list[tuple[str, object]] = [
            ("--suite", None if self.suite == "standard" else self.suite),
            *(("--test", test) for test in self.test),
            *(("--skip", skip) for skip in self.skip),
            ("--seed", seed),
            ("--length", self.length),
            ("--time", self.time),
            ("--alpha", None if self.alpha == DEFAULT_ALPHA else self.alpha),
            ("--format", self.format),
            ("--bits", self.bits),
            ("--range", self.range and "{}:{}".format(*self.range)),
            *(("--column", column) for column in as_tuple(self.column)),
            ("--counts", self.counts),
            ("--dist", self.dist),
            ("--precision", self.precision),
            ("--streams", streams),
            ("--seeding", self.seeding),
            *(("--plugin", plugin) for plugin in self.plugin),
        ]
        words = [*sources, *(word for flag in flags if flag[1] is not None for word in flag)]
        if not all(isinstance(word, str | int | float | os.PathLike) for word in words):
            return None
        switches = ["--points"] * self.points + ["--keep-going"] * bool(self.keep_going)
        return shlex.join(["rngbattery", "run", *map(str, words), *switches])


def as_tuple(value: object) -> tuple[Any, ...]:
    """One value or several, as repeatable flags take them."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(value)
    return () if value is None else (value,)


def _parse_step(given: object) -> float:
    step = parse_value(given) if isinstance(given, str) else given
    if isinstance(step, bool) or not isinstance(step, numbers.Real) or not 0 < float(step) < 1e300:
        raise UsageError(
            f"precision must be one of {', '.join(PRECISIONS)} or a step such as 0.01, "
            f"not {given!r}"
        )
    return float(str(step) if isinstance(step, np.floating) else step)


def _parse_range(given: Any) -> tuple[int, int]:
    ends = [parse_value(end) for end in given.split(":")] if isinstance(given, str) else given
    if isinstance(ends, range):
        ends = ends.start, ends.stop - 1
    ends = as_tuple(ends)
    whole = len(ends) == 2 and all(hasattr(end, "__index__") for end in ends)
    if not whole or not 0 < int(ends[1]) - int(ends[0]) < 2**64:
        raise UsageError(f"the range must be whole numbers LO:HI with LO below HI, not {given!r}")
    return int(ends[0]), int(ends[1])
