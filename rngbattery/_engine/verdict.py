"""From summaries to results and a verdict, at a false-alarm rate that covers the whole run."""

import dataclasses
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, get_args

from rngbattery._basics.errors import describe_exception
from rngbattery._basics.units import MIB, format_bytes
from rngbattery._engine.battery import Battery, Crash, Summaries, side_by_side
from rngbattery._engine.coverage import lengths_read
from rngbattery._engine.spending import SHORT_RUN, Occasion, divided, part_of_look
from rngbattery._model.components.share import Share
from rngbattery._model.components.test import NotApplicable, NotEnoughData, Outcome, Test
from rngbattery._model.report.data import Verdict
from rngbattery._model.report.diagnosis import Kind
from rngbattery._model.report.report import Look, plain_data
from rngbattery._model.report.result import Result
from rngbattery._model.report.table import Table

LOG10_FLOOR = -1e300  # Stands for an impossible event, since JSON has no infinity.

UNUSUAL = 0.01  # A run's p-value below this is told as a finding, though it passes.

_WORTH_THREADS = 16 * MIB

Evaluation = list[Outcome] | Crash


class Nearest(NamedTuple):
    """The p-value that came nearest to its threshold."""

    log10_alpha: float  # At which it would just have failed.
    log10_p: float
    test: str
    finding: str
    length: int  # In bytes.


def evaluate_test(battery: Battery, key: str, summary: object) -> Evaluation:
    """The test's outcomes, checked, and with `log10_p` set wherever there is a p-value."""
    reason = battery.sidelined.get(key, summary if isinstance(summary, Crash) else None)
    if reason is not None:
        return reason if isinstance(reason, Crash) else [Outcome(skipped=reason or "skipped")]
    try:
        answer = battery.tests[key].evaluate(summary)
        outcomes = answer if isinstance(answer, Iterable) else [answer]
        return [_checked(o, battery) for o in outcomes] or Crash("the test returned no outcome")
    except NotEnoughData as need:
        return [_checked(Outcome(needs=need.values), battery)]
    except NotApplicable as refusal:
        return [Outcome(skipped=str(refusal) or "skipped")]
    except (Exception, SystemExit) as error:
        return Crash(describe_exception(error))


def _checked(outcome: Outcome, battery: Battery) -> Outcome:
    if not isinstance(outcome, Outcome):
        raise TypeError(f"the test returned {type(outcome).__name__}, not an Outcome")
    if outcome.error:
        return Outcome(outcome.label, error=str(outcome.error))
    if outcome.needs is not None:
        length = format_bytes(max(battery.schedule.to_bytes(outcome.needs), 1))
        values = f"{outcome.needs:,} values"
        reason = f"needs about {length} ({values})" if battery.in_bytes else f"needs about {values}"
        return Outcome(
            outcome.label, skipped=reason, needs=outcome.needs, essential=outcome.essential
        )
    log10_p = outcome.log10_p
    if log10_p is None and outcome.p_value is not None:
        if not 0 <= outcome.p_value <= 1 + 1e-9:
            raise ValueError(f"the test gave {outcome.p_value} as a p-value")
        log10_p = math.log10(max(outcome.p_value, 5e-324))
    if log10_p is None and outcome.failed is None and not outcome.skipped:
        raise ValueError("the test gave neither a p-value nor a judgement")
    tails: dict[str, Any] = {
        "log10_p": log10_p,
        "too_good_log10_p": outcome.too_good_log10_p,
        "verdict_log10_p": outcome.verdict_log10_p,
        "cause": int(outcome.cause),
        "statistic": None if outcome.statistic is None else float(outcome.statistic),
    }
    if outcome.table is not None:
        tails["table"] = outcome.table.spelled(str)
    for name in ("log10_p", "too_good_log10_p", "verdict_log10_p"):
        if tails[name] is not None:
            if not tails[name] <= 1e-9:
                raise ValueError(f"the test gave {tails[name]} as the log10 of a p-value")
            tails[name] = min(max(float(tails[name]), LOG10_FLOOR), 0.0)
    return dataclasses.replace(outcome, **tails)


def judged_tails(outcome: Outcome) -> dict[str, float]:
    """The log10 p-values that the verdict rests on: "" for the main one, and "too good"."""
    main = outcome.log10_p if outcome.verdict_log10_p is None else outcome.verdict_log10_p
    tails = {"": main, "too good": outcome.too_good_log10_p}
    return {name: p for name, p in tails.items() if p is not None and not outcome.skipped}


def result_name(key: str, label: str) -> str:
    return f"{key}[{label}]" if label else key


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
    ) -> list[Result]:
        """The results after `position` values."""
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

        results: dict[str, Result] = {}
        read = lengths_read(self._battery, position)
        for choice in choices:
            test = self._battery.tests.get(choice.key, choice.test)
            for result in _results(
                choice.key, test, evaluations[choice.key], thresholds.of(choice.key)
            ):
                result = dataclasses.replace(result, bytes_read=read.get(choice.key))
                while result.name in results:
                    result = dataclasses.replace(result, name=f"{result.name}'")
                if result.status == "fail":
                    first = self.failures.get(result.name)
                    failed_at = first.failed_at if first else length
                    self.failures[result.name] = dataclasses.replace(result, failed_at=failed_at)
                results[result.name] = result

        failed = list(dict.fromkeys(result.test for result in self.failures.values()))
        least = {key: log10_p for key, (log10_p, _) in smallest.items()}
        self.looks = [*earlier, Look(length, seconds, thresholds.ordinary, least, failed)]
        return list((results | self.failures).values())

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


def _results(
    key: str, test: Test | type[Test], evaluation: Evaluation, threshold: float
) -> list[Result]:
    if not isinstance(evaluation, Crash):
        try:
            return [_result(result_name(key, o.label), test, o, threshold) for o in evaluation]
        except Exception as error:  # A sensitivity may be the test's own code.
            evaluation = Crash(describe_exception(error))
    return [_result(key, test, Outcome(error=evaluation.message), threshold)]


def _result(name: str, test: Test | type[Test], outcome: Outcome, threshold: float) -> Result:
    result = Result(test.name, name, "skipped", tags=[*test.tags], structural=bool(test.structural))
    if outcome.error:
        return dataclasses.replace(result, status="error", message=outcome.error)
    if outcome.skipped:
        plot = plain_data(outcome.plot) if outcome.plot and outcome.plot.always else None
        return dataclasses.replace(result, message=str(outcome.skipped), plot=plot)
    beyond = {tail: p for tail, p in judged_tails(outcome).items() if p < threshold}
    failed = bool(outcome.failed or beyond)
    log10_p, message, details = outcome.log10_p, str(outcome.message), dict(outcome.details)
    flaw = next((kind for kind in get_args(Kind) if kind == (outcome.flaw or test.flaw)), "")
    if list(beyond) == ["too good"]:
        log10_p, message, flaw = beyond["too good"], f"too even to be chance: {message}", "other"
    if outcome.verdict_log10_p is not None:
        details["verdict_log10_p"] = outcome.verdict_log10_p
    keep_plot = outcome.plot is not None and (failed or outcome.plot.always)
    sensitivity = "" if failed else outcome.sensitivity
    return dataclasses.replace(
        result,
        status="fail" if failed else "pass",
        statistic=plain_data(outcome.statistic),
        p_value=None if log10_p is None else 10.0**log10_p,
        log10_p=log10_p,
        message=message,
        endangers=str(test.endangers) if failed else "",
        cause=outcome.cause if failed else 0,
        flaw=flaw if failed else "",
        advice=str(outcome.advice or test.advice) if failed else "",
        sensitivity=str(sensitivity(threshold) if callable(sensitivity) else sensitivity),
        plot=plain_data(outcome.plot) if keep_plot else None,
        details=plain_data(details),
    )
