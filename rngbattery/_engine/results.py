"""The results of one look. They are worded only if a report, or a failure, asks for them."""

from collections.abc import Mapping
from typing import NamedTuple, get_args

from rngbattery._basics.errors import describe_exception
from rngbattery._engine.battery import Battery, Crash
from rngbattery._engine.coverage import lengths_read
from rngbattery._engine.evaluation import Evaluation, judged_tails
from rngbattery._engine.records import changed
from rngbattery._engine.spending import Thresholds
from rngbattery._model.components.test import Outcome, Test
from rngbattery._model.report.diagnosis import Kind
from rngbattery._model.report.report import plain_data
from rngbattery._model.report.result import Result


class Standing(NamedTuple):
    """How the tests stood after `position` values."""

    battery: Battery
    position: int
    evaluations: Mapping[str, Evaluation]
    thresholds: Thresholds
    failures: Mapping[str, Result]  # Of this look and earlier ones.

    def results(self) -> list[Result]:
        return list({**self._by_name(), **self.failures}.values())

    def with_its_failures(self) -> "Standing":
        """Those of this look are added. Each keeps the length at which it first failed."""
        failures, length = dict(self.failures), self.battery.schedule.to_bytes(self.position)
        for name, result in self._by_name().items():
            if result.status == "fail":
                failed_at = failures[name].failed_at if name in failures else length
                failures[name] = changed(result, failed_at=failed_at)
        return self._replace(failures=failures)

    def _by_name(self) -> dict[str, Result]:
        results: dict[str, Result] = {}
        read = lengths_read(self.battery, self.position)
        for choice in self.battery.choices:
            key, test = choice.key, self.battery.tests.get(choice.key, choice.test)
            for result in _results(key, test, self.evaluations[key], self.thresholds.of(key)):
                name = result.name
                while name in results:
                    name += "'"
                results[name] = changed(result, name=name, bytes_read=read.get(key))
        return results


def result_name(key: str, label: str) -> str:
    return f"{key}[{label}]" if label else key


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
        return changed(result, status="error", message=outcome.error)
    if outcome.skipped:
        plot = plain_data(outcome.plot) if outcome.plot and outcome.plot.always else None
        return changed(result, message=str(outcome.skipped), plot=plot)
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
    return changed(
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
