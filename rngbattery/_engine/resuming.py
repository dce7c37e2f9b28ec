"""Ties a checkpoint to one run: what must match on resuming, and what is saved."""

import dataclasses
from typing import Any

from rngbattery._basics.errors import UsageError
from rngbattery._engine.checkpoint import Checkpoint, Progress
from rngbattery._engine.options import RunOptions
from rngbattery._engine.run_source import identity
from rngbattery._engine.selection import Choice
from rngbattery._engine.tally import Tally
from rngbattery._engine.verdict import Judge
from rngbattery._model.components.suite import Suite
from rngbattery._model.report.report import plain_data
from rngbattery._sources.base import Source


class ResumableRun:
    def __init__(
        self,
        checkpoint: Checkpoint,
        given: Any,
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
        self._checkpoint, self._source = checkpoint, source
        seeded = dataclasses.replace(options, seed=source.info.seed)
        self._configuration = identity(given, seeded, source.info.registry) | plain_data(
            {
                "length": length,
                "alpha": options.alpha,
                "keep-going": options.keep_going,
                "suite": suite.name,
                "choice of tests": [_name(test) for test in options.test or suite.tests],
                "choice of skips": sorted([*options.skip, *suite.skip]),
                "number of --plugin files": len(options.plugin),
                "test parameters": {c.key: c.parameters for c in choices if c.parameters},
            }
        )
        self.choices, self.notes = choices, []
        if stored := checkpoint.stored:
            checkpoint.require_same(self._configuration, self._test_versions())
            # A later release may have more tests. They cannot join a run that is under way.
            self.choices = [choice for choice in choices if choice.key in stored.test_versions]
            if newer := [choice.key for choice in choices if choice not in self.choices]:
                self.notes.append(f"Left out, as newer than the checkpoint: {', '.join(newer)}.")

    def _test_versions(self) -> dict[str, int]:
        return {choice.key: choice.test.version for choice in self.choices}

    def resume(self, judge: Judge) -> tuple[Tally, float]:
        """Bring the source and the judge to where the checkpoint is. Also gives its seconds."""
        if (stored := self._checkpoint.stored) is None:
            return Tally(), 0.0
        if stored.source_state is None:
            self._source.skip(stored.position)
        else:
            self._source.set_state(stored.source_state)
        judge.looks = stored.looks
        judge.failures = {result.name: result for result in stored.failures}
        return Tally(stored.position, stored.summaries, {}, stored.source_seconds), stored.seconds

    def offer(self, tally: Tally, judge: Judge, source_state: Any, seconds: float) -> None:
        self._checkpoint.offer(
            Progress(
                self._configuration,
                self._test_versions(),
                tally.position,
                tally.closed,
                source_state,
                list(judge.looks),
                list(judge.failures.values()),
                seconds,
                tally.source_seconds,
            )
        )

    def flush(self) -> None:
        self._checkpoint.flush()


def _name(entry: Any) -> Any:
    entry = entry[0] if isinstance(entry, tuple | list) else entry
    return getattr(entry, "name", None) or getattr(entry, "__name__", entry)
