"""Ties a checkpoint to one run: what must match on resuming, and what is saved."""

import contextlib
import dataclasses
import math
from collections.abc import Callable

from rngbattery._basics.errors import UsageError
from rngbattery._basics.units import format_bytes
from rngbattery._engine.battery import Battery
from rngbattery._engine.checkpoint import Checkpoint, Progress
from rngbattery._engine.options import RunOptions
from rngbattery._engine.remote import summarize_on_cluster
from rngbattery._engine.run_source import identity, open_for
from rngbattery._engine.selection import Choice
from rngbattery._engine.threads import summarize_on_threads
from rngbattery._engine.totals import Totals
from rngbattery._engine.verdict import Judge
from rngbattery._model.components.suite import Suite
from rngbattery._model.report.report import plain_data
from rngbattery._sources.base import Source

# Raised when a release reads or seeds some sources differently. The first checkpoints have none.
_EDITION = 3


class ResumableRun:
    def __init__(
        self,
        checkpoint: Checkpoint,
        given: object,
        source: Source,
        options: RunOptions,
        suite: Suite,
        choices: list[Choice],
        length: int,
    ) -> None:
        if not source.repeatable or source.info.registry is None:
            raise UsageError(
                f"--checkpoint needs a seeded generator or a file: {source.info.spec} "
                "cannot be read again"
            )
        self._checkpoint, self._given, self._source = checkpoint, given, source
        self._options = dataclasses.replace(options, seed=source.info.seed)
        self._configuration = identity(given, self._options, source.info.registry) | plain_data(
            {
                "length": length,
                "alpha": options.alpha,
                "keep-going": options.keep_going,
                "suite": suite.name,
                "choice of tests": [_name(test) for test in options.test or suite.tests],
                "choice of skips": sorted([*options.skip, *suite.skip]),
                "number of --plugin files": len(options.plugin),
                "test parameters": {c.key: own for c in choices if (own := _own(c, suite))},
                "edition": _EDITION,
            }
        )
        self.choices, self.notes = choices, list[str]()
        self._behind: list[Choice] = []  # Tests whose stored summary is missing or out of date.
        self._stored = checkpoint.stored
        if self._stored and self._was_read_otherwise(self._stored):
            self._stored = None
            self.notes.append(
                "The checkpoint is from a release that seeded or read this source differently, "
                "so the run began again."
            )
        if stored := self._stored:
            as_stored = self._configuration | {"edition": min(_edition_of(stored), _EDITION)}
            checkpoint.require_same(as_stored, self._test_versions())
            self._compare_tests(stored.test_versions)

    def _was_read_otherwise(self, stored: Progress) -> bool:
        """Whether this is the stored run, but an earlier release made other values of it."""
        old, options = stored.configuration, self._options
        if _edition_of(stored) >= _EDITION:
            return False
        changed = {key for key, value in old.items() if self._configuration.get(key) != value}
        if not (changed := changed - {"edition"}):
            # An inferred range is followed along the stream, in a state that the checkpoint lacks.
            resolution = self._source.info.resolution
            inferred = resolution is not None and not resolution.is_power_of_two
            return inferred and stored.source_state is None and self._source.get_state() is not None
        declared = options.range is not None or options.bits is not None
        return changed <= {"data digest", "number of values", *["range"] * (not declared)}

    def _compare_tests(self, stored: dict[str, int]) -> None:
        """A later release, or plugin, may have changed, added or dropped tests."""
        versions = self._test_versions()
        if any(stored.get(key, version) != version for key, version in versions.items()):
            # The data must be read again in any case, so new tests can join too.
            self._behind = [c for c in self.choices if stored.get(c.key) != c.test.version]
        elif newer := [key for key in versions if key not in stored]:
            self.choices = [choice for choice in self.choices if choice.key in stored]
            self.notes.append(f"Left out, as newer than the checkpoint: {', '.join(newer)}.")
        if gone := [key for key in stored if key not in versions]:
            self.notes.append(f"In the checkpoint, but not installed: {', '.join(gone)}.")

    def _test_versions(self) -> dict[str, int]:
        return {choice.key: choice.test.version for choice in self.choices}

    def resume(
        self, judge: Judge, rereading: Callable[[int, int], None] = lambda done, total: None
    ) -> tuple[Totals, float]:
        """Bring the source and the judge to where the checkpoint is. Also gives its seconds.

        `rereading` is told the bytes done and due, while changed tests catch up.
        """
        if (stored := self._stored) is None:
            return Totals(), 0.0
        if self._behind:
            stored = self._caught_up(stored, rereading)
            self._checkpoint.offer(stored)
        if stored.source_state is None:
            self._source.skip(stored.position)
        else:
            self._source.set_state(stored.source_state)
        judge.looks = stored.looks
        judge.failures = {result.name: result for result in stored.failures}
        return Totals(stored.position, stored.summaries, {}, stored.source_seconds), stored.seconds

    def _caught_up(self, stored: Progress, rereading: Callable[[int, int], None]) -> Progress:
        """`stored`, with the tests that are behind run from the start of the stream."""
        info, options = self._source.info, self._options
        assert info.registry is not None
        battery, totals = Battery(self._behind, info), Totals()
        appetite, to_bytes = battery.appetite(), battery.schedule.to_bytes
        stop = stored.position if appetite is None else min(stored.position, appetite)
        with contextlib.closing(open_for(self._given, options, info.registry)) as source:
            if options.scheduler is None:
                stretches = summarize_on_threads(source, battery, 0, stop, options.worker_count())
            else:
                stretches = summarize_on_cluster(
                    self._given, source, battery, options, 0, stop, math.inf
                )
            with contextlib.closing(stretches):
                for stretch in stretches:
                    totals = totals.plus(stretch, battery)
                    rereading(to_bytes(totals.position), to_bytes(stop))
        if battery.tests:
            self.notes.append(
                f"The first {format_bytes(to_bytes(stop))} were read again for the tests that "
                f"have changed since the checkpoint: {', '.join(battery.tests)}."
            )
        current = self._test_versions().keys() - {choice.key for choice in self._behind}
        kept = {key: summary for key, summary in stored.summaries.items() if key in current}
        return dataclasses.replace(
            stored, test_versions=self._test_versions(), summaries=kept | totals.merged(battery)
        )

    def offer(self, totals: Totals, judge: Judge, source_state: object, seconds: float) -> None:
        self._checkpoint.offer(
            Progress(
                self._configuration,
                self._test_versions(),
                totals.position,
                totals.closed,
                source_state,
                list(judge.looks),
                list(judge.failures.values()),
                seconds,
                totals.source_seconds,
            )
        )

    def flush(self) -> None:
        self._checkpoint.flush()


def _edition_of(stored: Progress) -> int:
    return stored.configuration.get("edition", 1)


def _own(choice: Choice, suite: Suite) -> dict[str, object]:
    """The parameters that the user gave. The suite's own may change with a test's version."""
    return {k: v for k, v in choice.parameters.items() if suite.parameters.get(k, ...) != v}


def _name(entry: object) -> object:
    entry = entry[0] if isinstance(entry, tuple | list) else entry
    return getattr(entry, "name", None) or getattr(entry, "__name__", entry)
