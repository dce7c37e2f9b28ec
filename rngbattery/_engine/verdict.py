"""From summaries to results and a verdict, at a false-alarm rate that covers the whole run."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rngbattery._basics.units import MIB, format_bytes
from rngbattery._engine.battery import Battery, Crash, Summaries, side_by_side
from rngbattery._engine.evaluation import Evaluation, evaluate_test, judged_tails
from rngbattery._engine.results import Standing
from rngbattery._engine.spending import SHORT_RUN, Occasion, divided, part_of_look
from rngbattery._model.components.share import Share
from rngbattery._model.components.test import Outcome, Test
from rngbattery._model.report.data import Verdict
from rngbattery._model.report.report import Look
from rngbattery._model.report.result import Result
from rngbattery._model.report.table import Table

UNUSUAL = 0.01  # A run's p-value below this is told as a finding, though it passes.

_WORTH_THREADS = 16 * MIB


class Nearest(NamedTuple):
    """The p-value that came nearest to its threshold."""

    log10_alpha: float  # At which it would just have failed.
    log10_p: float
    test: str
    finding: str
    length: int  # In bytes.


def verdict_of(results: Sequence[Result], battery: Battery, is_whole: bool) -> Verdict:
    """`is_whole` is false if the run was interrupted, or had to skip something essential."""
    statuses = {result.status for result in results}
    if "fail" in statuses:
        return "fail"
    passed = {result.test for result in results if result.status == "pass"}
    # Good parameters alone are no pass, if tests of the data were wanted and none could run.
    readers = {test.name for test in battery.tests.values() if test.share != Share(0)}
    shown = passed & readers if readers else passed
    return "pass" if is_whole and shown and "error" not in statuses else "inconclusive"


class Judge:
    """Remembers every look of a run. A statistic that has failed once stays failed."""

    def __init__(self, battery: Battery, alpha: float, workers: int = 1) -> None:
        self._battery, self._alpha, self._workers = battery, alpha, workers
        self._evaluated: dict[str, tuple[object, Evaluation]] = {}
        self.looks: list[Look] = []
        self.failures: dict[str, Result] = {}
        # Of the latest look.
        self.notes: list[str] = []
        self.tables: dict[str, Table] = {}
        self.least_need = ""  # As in "needs about 20 values".
        self.doubts: list[str] = []  # Why something essential was skipped.
        self._nearest: dict[str, Nearest] = {}

    def look(
        self, summaries: Summaries, position: int, seconds: float, occasion: Occasion
    ) -> Standing:
        """Judge the tests after `position` values."""
        choices, length = self._battery.choices, self._battery.schedule.to_bytes(position)
        if occasion == "end" and length >= _WORTH_THREADS:  # The workers have nothing left to do.
            keys = self._battery.tests
            side_by_side(lambda key: self._evaluate(key, summaries.get(key)), keys, self._workers)
        evaluations = {
            choice.key: [Outcome(skipped=reason)]
            if occasion == "doubling" and (reason := _put_off(choice.test, length))
            else self._evaluate(choice.key, summaries.get(choice.key))
            for choice in choices
        }
        ran = {key: found for key, found in evaluations.items() if not isinstance(found, Crash)}
        self.notes = list({str(o.note): None for found in ran.values() for o in found if o.note})
        self.tables = {key: o.table for key, found in ran.items() for o in found if o.table}
        needs = ((o.needs, str(o.skipped)) for found in ran.values() for o in found if o.needs)
        self.least_need = min(needs, default=(0, ""))[1]
        skips = ((key, o) for key, found in ran.items() for o in found if o.skipped)
        self.doubts = [f"{key} could not judge: {o.skipped}" for key, o in skips if o.essential]
        tails = {key: list(_findings(found)) for key, found in ran.items()}
        earlier = [look for look in self.looks if look.bytes < length]
        has_shares = occasion == "end" and position <= SHORT_RUN
        thresholds = divided(
            self._alpha * part_of_look(occasion, len(earlier)),
            {key: len(found) for key, found in tails.items()},
            {choice.key: choice.test.alpha_share for choice in choices if has_shares},
        )
        smallest = {key: min(found, key=lambda f: f[0]) for key, found in tails.items() if found}
        self._nearest = {
            key: self._near(key, log10_p, thresholds.of(key), finding, length)
            for key, (log10_p, finding) in smallest.items()
        }

        standing = Standing(self._battery, position, evaluations, thresholds, self.failures)
        is_beyond = any(log10_p < thresholds.of(key) for key, (log10_p, _) in smallest.items())
        if is_beyond or any(outcome.failed for found in ran.values() for outcome in found):
            standing = standing.with_its_failures()
            self.failures = dict(standing.failures)

        failed = list(dict.fromkeys(result.test for result in self.failures.values()))
        least = {key: log10_p for key, (log10_p, _) in smallest.items()}
        self.looks = [*earlier, Look(length, seconds, thresholds.ordinary, least, failed)]
        return standing

    def nearest(self) -> Nearest | None:
        """Over all looks. Earlier ones had one threshold for all tests."""
        earlier = [
            self._near(key, log10_p, look.log10_threshold, "", look.bytes)
            for look in self.looks[:-1]
            for key, log10_p in look.log10_p.items()
        ]
        return min([*self._nearest.values(), *earlier], key=lambda n: n.log10_alpha, default=None)

    def p_value(self) -> float | None:
        """The smallest alpha at which the run would have failed. A proof fails at any."""
        nearest = self.nearest()
        p_value = None if nearest is None else 10 ** min(nearest.log10_alpha, 0.0)
        if self.failures and (p_value is None or p_value > self._alpha):
            return 0.0
        return 0.0 if any(r.log10_p is None for r in self.failures.values()) else p_value

    def near_misses(self) -> list[str]:
        near = [key for key, n in self._nearest.items() if n.log10_alpha < math.log10(UNUSUAL)]
        return [choice.test.name for choice in self._battery.choices if choice.key in near]

    def _near(
        self, key: str, log10_p: float, threshold: float, finding: str, length: int
    ) -> Nearest:
        return Nearest(log10_p - threshold + math.log10(self._alpha), log10_p, key, finding, length)

    def settled(self) -> bool:
        """Whether more data would add nothing to the failures so far.

        A structural failure does not say whether simulations suffer. The other tests may.
        """
        if any(not result.structural for result in self.failures.values()):
            return True
        tests = self._battery.tests.values()
        return bool(self.failures) and all(t.structural or t.share == Share(0) for t in tests)

    def _evaluate(self, key: str, summary: object) -> Evaluation:
        if key not in self._evaluated or self._evaluated[key][0] is not summary:
            self._evaluated[key] = summary, evaluate_test(self._battery, key, summary)
        return self._evaluated[key][1]


def _findings(outcomes: Sequence[Outcome]) -> Iterator[tuple[float, str]]:
    for outcome in outcomes:
        for tail, log10_p in judged_tails(outcome).items():
            yield log10_p, f"{'too even: ' * bool(tail)}{outcome.message}"


def _put_off(test: Test | type[Test], length: int) -> str:
    """Why the test is not judged at the doubling to `length` bytes, if it is not."""
    if test.last_look_only:
        return "it is judged only at the end of a run"
    if length < test.first_look:
        return f"it is first judged at {format_bytes(test.first_look)}, or at the end of a run"
    return ""
