"""The prepared tests of a run, applied together. One test's exception never stops the rest."""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from rngbattery._basics.errors import UsageError, describe_exception
from rngbattery._basics.specs import construct
from rngbattery._engine.schedule import Schedule
from rngbattery._engine.selection import Choice
from rngbattery._engine.views import applies, fitted
from rngbattery._model.block import Block
from rngbattery._model.components.test import NotApplicable, Test
from rngbattery._model.source_info import SourceInfo

T = TypeVar("T")
Summaries = dict[str, object]  # By the key of the test. A test with nothing to say is absent.

_NEEDS = {
    "streams": "it needs --streams",
    "sample": "it needs --dist",
    "law": "it needs --dist",
    "low-discrepancy": "it needs a low-discrepancy source",
}
_WRONG_KIND = {
    "iid": "it does not apply to a stream of independent uniform values",
    "low-discrepancy": "it assumes i.i.d. values, and this source is low-discrepancy by design",
    "tally": "it needs the values in their order, and a tally has only their counts",
    "sample": "it does not apply to draws from this law (--dist)",
}


@dataclass(frozen=True)
class Crash:
    """Stands for the summary of a test that raised."""

    message: str


def side_by_side(work: Callable[[Any], T], items: Iterable[Any], workers: int) -> list[T]:
    if workers == 1:
        return list(map(work, items))
    pool = ThreadPoolExecutor(workers)
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class Battery:
    def __init__(
        self, choices: Sequence[Choice], source: SourceInfo, in_bytes: bool = True
    ) -> None:
        self.source, self.in_bytes = source, in_bytes  # How lengths are told.
        self.schedule = Schedule(source.value_bits)
        self.has_concluded = False
        self.choices: list[Choice] = []  # Those that the report lists.
        self.tests: dict[str, Test] = {}  # Those that run.
        self.sidelined: dict[str, str | Crash] = {}  # Why each of the others does not.
        is_sequence = source.kind == "low-discrepancy" and not source.captured
        for choice in choices:
            kinds = choice.test.kinds
            if applies(choice.test, source):
                self._prepare(choice)
            elif choice.by_name or (is_sequence and "iid" in kinds):
                reason = _NEEDS.get(kinds[0]) if source.kind == "iid" else None
                self.sidelined[choice.key] = reason or _WRONG_KIND[source.kind]
            else:
                continue
            self.choices.append(choice)

    def _prepare(self, choice: Choice) -> None:
        try:
            test = choice.test
            if not isinstance(test, Test):
                test = construct(test, test.name, choice.parameters)
            test = fitted(test, self.source)
            test.source = self.source
            test.prepare(self.source)
        except NotApplicable as reason:
            self.sidelined[choice.key] = str(reason)
        except UsageError:
            raise
        except (Exception, SystemExit) as error:
            self.sidelined[choice.key] = Crash(describe_exception(error))
        else:
            self.tests[choice.key] = test

    def appetite(self) -> int | None:
        """The values after which no test takes any more, if there is such a point."""
        shares = [test.share for test in self.tests.values()]
        bounded = [share.first for share in shares if share and share.by_1gib is None]
        if len(bounded) < len(shares):
            return None
        return self.schedule.to_values(max(bounded, default=0))

    def summarize(
        self, values: np.ndarray, start: int, cancelled: threading.Event | None = None
    ) -> Summaries:
        whole = Block(values, self.source.resolution, start)
        heads = {len(whole): whole}  # Tests with equal shares also share words and uniforms.
        summaries = {}
        for key, test in self.tests.items():
            if cancelled and cancelled.is_set():
                break
            count = len(whole) if test.share is None else self.schedule.taken(test.share, start)
            if count == 0:
                continue
            if count not in heads:
                heads[count] = whole.head(count)
            try:
                summary = test.summarize(heads[count])
            except (Exception, SystemExit) as error:
                summary = Crash(describe_exception(error))
            if summary is not None:
                summaries[key] = summary
        return summaries

    def conclude(self, values: np.ndarray, length: int, workers: int) -> Summaries:
        block, self.has_concluded = Block(values, self.source.resolution), True

        def summary_of(test: Test) -> object:
            try:
                return test.conclude(block, length)
            except (Exception, SystemExit) as error:
                return Crash(describe_exception(error))

        due = {
            k: test for k, test in self.tests.items() if type(test).conclude is not Test.conclude
        }
        summaries = side_by_side(summary_of, due.values(), workers)
        return {key: found for key, found in zip(due, summaries, strict=True) if found is not None}

    def fold(self, parts: Iterable[Summaries]) -> Summaries:
        merged: Summaries = {}
        for part in parts:
            merged = self.merge(merged, part)
        return merged

    def merge(self, earlier: Summaries, later: Summaries) -> Summaries:
        merged = dict(earlier)
        for key, summary in later.items():
            if isinstance(earlier.get(key), Crash):
                continue
            if key not in earlier or isinstance(summary, Crash):
                merged[key] = summary
                continue
            try:
                merged[key] = self.tests[key].merge(earlier[key], summary)
            except (Exception, SystemExit) as error:
                merged[key] = Crash(describe_exception(error))
        return merged
