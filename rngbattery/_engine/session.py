"""One run, from its options to its report."""

import contextlib
import copy
import dataclasses
import datetime
import functools
import importlib
import math
import platform
import time
from collections.abc import Generator, Iterator

from rngbattery._basics import interrupts
from rngbattery._basics.errors import InputError
from rngbattery._basics.units import counted, format_bytes, parse_duration, parse_length
from rngbattery._basics.version import __version__
from rngbattery._diagnosis.data import Data
from rngbattery._engine.bad_parameters import refuse_bad_parameters
from rngbattery._engine.battery import Battery
from rngbattery._engine.blas import one_blas_thread
from rngbattery._engine.checkpoint import Checkpoint
from rngbattery._engine.diagnosing import Account, diagnose
from rngbattery._engine.head import Head, Kept
from rngbattery._engine.options import RunOptions
from rngbattery._engine.results import Standing
from rngbattery._engine.resuming import ResumableRun
from rngbattery._engine.run_source import open_for
from rngbattery._engine.schedule import LARGEST_BLOCK
from rngbattery._engine.selection import choose_tests, resolve_suite
from rngbattery._engine.spending import Occasion
from rngbattery._engine.threads import summarize_on_threads
from rngbattery._engine.totals import Stretch, Totals
from rngbattery._engine.verdict import Judge, verdict_of
from rngbattery._engine.wording import closing_words, failing_words, headline
from rngbattery._kernels.ahead import compiling_ahead, plan_for
from rngbattery._kernels.listing import Listed
from rngbattery._model.claimed_law import spell_law
from rngbattery._model.components.suite import Suite
from rngbattery._model.report.data import SourceFacts
from rngbattery._model.report.diagnosis import Diagnosis
from rngbattery._model.report.report import Look, Report
from rngbattery._model.report.result import Result
from rngbattery._output.tables import suite_tables
from rngbattery._plugins.registry import Registry
from rngbattery._sources.base import Source

_LIBRARIES = "numpy", "scipy", "numba"
_MANY_TESTS = 25
_WHOLE_FILE = 2**55
_DIAGNOSED = 2**20  # Values of a file, however early its run stopped.
_HURRIED_SECONDS = 0.3  # For the last look of a command that was interrupted.


class Observer:
    """Told of a run's progress. The library's own observer says nothing."""

    def begin(self, source: Source, position: int, length: int | None) -> None:
        """The run starts or resumes at byte `position`, and ends at `length` if that is known."""

    def reread(self, done: int, length: int) -> None:
        """Tests that have changed since a checkpoint have read `done` of its `length` bytes."""

    def advance(self, position: int) -> None:
        """`position` bytes are done."""

    def look(self, look: Look) -> None:
        """A doubling is done."""

    def failure(self, result: Result) -> None:
        """A test has failed for the first time, and the run goes on."""


def execute(
    given: object, options: RunOptions, registry: Registry, observer: Observer | None = None
) -> Report:
    """Ctrl-C during the run gives a report that is not `complete`."""
    try:
        with one_blas_thread():
            return _execute(given, options, registry, observer or Observer())
    except SystemExit as error:  # Its status must not pass for a verdict.
        raise InputError(f"the source's own code called exit({error.code!r})") from error


def _execute(given: object, options: RunOptions, registry: Registry, observer: Observer) -> Report:
    suite, shared = resolve_suite(options.suite, registry)
    choices = choose_tests(registry, suite, shared, options.test, options.skip)
    checkpoint = None if options.checkpoint is None else Checkpoint(options.checkpoint)
    if checkpoint and checkpoint.stored and options.seed is None:
        options = dataclasses.replace(options, seed=checkpoint.stored.configuration["seed"])
    with contextlib.closing(open_for(given, options, registry)) as source:
        if options.length is not None:
            length = parse_length(options.length)
        elif options.time is not None or (source.finite and suite.whole_files):
            length = _WHOLE_FILE
        else:
            length = parse_length(suite.length)
        resumable = None
        if checkpoint:
            resumable = ResumableRun(checkpoint, given, source, options, suite, choices, length)
            choices = resumable.choices
        battery = Battery(choices, source.info, source.in_bytes)
        session = _Session(given, source, battery, options, length, resumable, observer)
        with compiling_ahead(_kernels_needed(battery, options, length), options.worker_count()):
            return session.run(suite, registry)


def _kernels_needed(battery: Battery, options: RunOptions, length: int) -> Iterator[Listed]:
    """The lists are those of the default tests on words. With a warm cache none is read."""
    resolution, tests = battery.source.resolution, battery.tests.values()
    if resolution is not None and len(tests) >= _MANY_TESTS and options.scheduler is None:
        modules = [type(test).__module__ for test in tests]
        yield from plan_for(modules, 64 if resolution.word_bits > 32 else 32, length)


class _Session:
    def __init__(
        self,
        given: object,
        source: Source,
        battery: Battery,
        options: RunOptions,
        length: int,
        resumable: ResumableRun | None,
        observer: Observer,
    ) -> None:
        self.given, self.source, self.battery, self.options = given, source, battery, options
        self.resumable, self.observer = resumable, observer
        self.reached_end = False  # Neither a failure nor Ctrl-C stopped the reading.
        self.stopped_at_failure = False
        self.is_one_set = source.info.kind == "low-discrepancy" and source.info.captured
        self.schedule = battery.schedule
        appetite = battery.appetite()
        self.asked = self.schedule.to_values(length)
        self.stop = self.asked if appetite is None else min(self.asked, appetite)
        self.head = Head(source, self.schedule, self.asked)
        self.judge = Judge(battery, options.alpha, options.worker_count())
        self.started = datetime.datetime.now().astimezone().isoformat(timespec="seconds")
        self.clock = time.monotonic()
        self.totals = Totals()
        self.judged: tuple[Totals, Standing] | None = None  # At the latest look.
        if resumable:
            self.totals, earlier_seconds = resumable.resume(self.judge, observer.reread)
            self.clock -= earlier_seconds
        seconds = math.inf if options.time is None else parse_duration(options.time)
        self.deadline = time.monotonic() + seconds

    def run(self, suite: Suite, registry: Registry) -> Report:
        end = min(self.stop, self.source.size or self.stop)
        length = self.schedule.to_bytes(end)
        self.observer.begin(self.source, self._length(), length if length < _WHOLE_FILE else None)
        try:
            results = self._read_and_judge().results()
        except KeyboardInterrupt:
            interrupts.answer()
            results = None
        finally:
            if self.resumable:
                self.resumable.flush()
        if results is None:
            return self._report(self._look_after_interrupt().results(), False, suite, registry)
        return self._report(results, True, suite, registry)

    def _look_after_interrupt(self) -> Standing:
        """Judging may have to wait for the compiler. The command then reports the look before."""
        if not interrupts.pending():
            return self._look("pause")
        twin = copy.copy(self)
        twin.judge = copy.copy(self.judge)
        with contextlib.suppress(TimeoutError):
            interrupts.in_background(lambda: twin._look("pause")).result(_HURRIED_SECONDS)
            self.judge, self.judged = twin.judge, twin.judged
        if self.judged is None:
            raise KeyboardInterrupt
        self.totals, standing = self.judged
        return standing

    def _read_and_judge(self) -> Standing:
        announced: set[str] = set()
        with contextlib.closing(self._stretches()) as stretches:
            for stretch in stretches:
                self.totals = self.totals.plus(stretch, self.battery)
                self.observer.advance(self._length())
                if stretch.stop == self.stop or self.is_one_set:
                    continue
                if self.schedule.is_look(stretch.stop):
                    standing = self._look("doubling")
                    self.observer.look(self.judge.looks[-1])
                    if self.judge.settled() and not self.options.keep_going:
                        self.stopped_at_failure = True
                        return standing
                    for result in self.judge.failures.values():
                        if result.test not in announced:
                            announced.add(result.test)
                            self.observer.failure(result)
                if self.resumable and self.schedule.closes_segment(stretch.stop):
                    self.resumable.offer(
                        self.totals, self.judge, stretch.source_state, self._seconds()
                    )
        self.reached_end = True
        # A run that can be taken up again has not had its last look.
        if self.resumable and self._out_of_time():
            return self._look("pause")
        position = self.totals.position
        if position < self.stop and not self._out_of_time():  # The source itself has ended.
            self._conclude(position)
        return self._look("end")

    def _conclude(self, length: int) -> None:
        if first := self._first_values(min(length, self.schedule.to_values(LARGEST_BLOCK))):
            found = self.battery.conclude(first.values, length, self.options.worker_count())
            merged = self.battery.merge(self.totals.merged(self.battery), found)
            self.totals = dataclasses.replace(self.totals, closed=merged, open={})

    def _first_values(self, most: int | None = None) -> Kept | None:
        """A run that was resumed, or made on a cluster, has to read them again."""
        if (kept := self.head.kept(most)) or not (self.source.repeatable and self.totals.position):
            return kept
        info = self.source.info
        assert info.registry is not None
        options = dataclasses.replace(self.options, seed=info.seed)
        with contextlib.closing(open_for(self.given, options, info.registry)) as again:
            self.head = Head(again, self.schedule, self.asked)
            self.head.read_on()
        return self.head.kept(most)

    def _stretches(self) -> Generator[Stretch, None, None]:
        span = self.totals.position, self.stop
        if self.options.scheduler is not None:
            from rngbattery._engine.remote import summarize_on_cluster

            return summarize_on_cluster(
                self.given, self.source, self.battery, self.options, *span, self.deadline
            )
        workers, keep_state = self.options.worker_count(), self.resumable is not None
        return summarize_on_threads(
            self.source, self.battery, *span, workers, self.deadline, keep_state, self.head
        )

    def _length(self) -> int:
        return self.schedule.to_bytes(self.totals.position)

    def _seconds(self) -> float:
        return time.monotonic() - self.clock

    def _out_of_time(self) -> bool:
        unfinished = self.totals.position not in (self.stop, self.source.size)
        return unfinished and time.monotonic() >= self.deadline

    def _look(self, occasion: Occasion) -> Standing:
        summaries = self.totals.merged(self.battery)
        first = not self.judge.looks
        standing = self.judge.look(summaries, self.totals.position, self._seconds(), occasion)
        if first:
            refuse_bad_parameters(self.battery, standing.evaluations)
        self.judged = self.totals, standing
        return standing

    def _report(
        self, results: list[Result], complete: bool, suite: Suite, registry: Registry
    ) -> Report:
        info = self.source.info
        described: SourceFacts = {
            "spec": info.spec,
            "seed": info.seed,
            "kind": info.kind,
            "reading": self.source.reading,
            "resolution": None if info.resolution is None else str(info.resolution),
            "values": self.totals.position if info.tally is None else sum(info.tally.values()),
        }
        if not self.source.in_bytes:
            described["unit"] = "draw" if info.kind == "sample" else "value"
        if self.is_one_set:
            described |= {"unit": "point", "values": self.totals.position // info.dimension}
        if info.law is not None:
            described["law"] = spell_law(info.law)
        if info.streams > 1:
            described["streams"] = info.streams
            described["seeding"] = info.seeding or ""
        report = Report(
            verdict=verdict_of(results, self.battery, complete and not self.judge.doubts),
            alpha=float(self.options.alpha),
            bytes_tested=self._length(),
            source=described,
            results=results,
            notes=[*self.source.notes(), *self._notes(), *registry.problems],
            suite=suite.name,
            complete=complete,
            log10_threshold=self.judge.looks[-1].log10_threshold,
            looks=self.judge.looks,
            command=self._command(),
            versions=versions_of(registry),
            started=self.started,
            seconds=self._seconds(),
            source_seconds=self.totals.source_seconds,
            tables=self.judge.tables | suite_tables(results, registry, suite),
            p_value=self.judge.p_value(),
            shown=self._shown(),
        )
        if not report.failures:
            summary = closing_words(report, self.source.excuses(), self.judge)
            return dataclasses.replace(report, summary=summary)
        # Taken first, since the diagnosis may read on.
        misreadings, excuses = self.source.misreadings(), self.source.excuses()
        account = self._account(report)
        report = dataclasses.replace(
            report,
            diagnosis=Diagnosis(account.kind, headline(account)),
            notes=report.notes + account.problems,
        )
        summary = failing_words(report, account, misreadings, excuses)
        return dataclasses.replace(report, summary=summary)

    def _account(self, report: Report) -> Account:
        source, position, kept = self.source, self.totals.position, None
        has_stopped = self.stopped_at_failure or position == self.stop
        is_unread = source.finite and has_stopped and position != source.size
        if report.complete:
            if is_unread:
                self.head.read_on()
            kept = self._first_values(max(position, _DIAGNOSED) if is_unread else position)
        width = max(source.columns, source.info.streams)
        data = kept and Data(kept.values, source.info, source.in_bytes, width)
        account = diagnose(report.failures, self.battery, data)
        # What is said of a file holds as far as it was read.
        if account.lead and is_unread and account.kind != "structure" and account.message:
            account.message += f" (as far as the first {self._amount(position)} show)"
        elif not account.lead and kept and data and source.finite:
            seen = min(data.count, data.worth_explaining)
            if seen < data.count or not kept.is_whole:
                account.message += f" (as far as the first {self._amount(seen)} show)"
        return account

    def _shown(self) -> list[str]:
        named = [choice.test.name for choice in self.battery.choices if self.options.test]
        return list(dict.fromkeys([*named, *self.judge.near_misses()]))

    def _amount(self, count: int) -> str:
        in_bytes = format_bytes(self.schedule.to_bytes(count))
        return in_bytes if self.source.in_bytes else counted(count, "value")

    def _notes(self) -> list[str]:
        source, position = self.source, self.totals.position
        notes = [*self.judge.notes, *(self.resumable.notes if self.resumable else ())]
        length, asked = self._amount(position), self.options.length is not None
        if source.info.tally is not None:
            return notes
        if self._out_of_time():
            notes.append("The run stopped at its time limit.")
        elif position == self.stop and position != source.size:
            if source.finite or (source.info.spec == "-" and not asked):
                notes.append(f"Anything after the first {length} was not tested; see --length.")
        elif self.stopped_at_failure and position < (source.size or 0):
            whole = self._amount(source.size or 0)
            notes.append(f"The run stopped after {length} of {whole}; --keep-going tests the rest.")
        elif asked and position < self.stop and self.reached_end:
            notes.append(f"The data ended after {length}, before the length asked for.")
        return notes

    def _command(self) -> str | None:
        options = self.options
        # A time does not repeat; a length does.
        if options.time is not None and self.totals.position:
            options = dataclasses.replace(options, time=None, length=self._length())
        return options.command(self.given, self.source.info.seed)


def versions_of(registry: Registry) -> dict[str, str]:
    return registry.versions | _own_versions()


@functools.cache
def _own_versions() -> dict[str, str]:
    versions = {"rngbattery": __version__, "python": platform.python_version()}
    return versions | {name: importlib.import_module(name).__version__ for name in _LIBRARIES}
