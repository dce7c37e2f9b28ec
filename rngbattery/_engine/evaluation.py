"""What a test makes of its summary, checked."""

import math
from collections.abc import Iterable
from typing import Any

from rngbattery._basics.errors import describe_exception
from rngbattery._basics.units import format_bytes
from rngbattery._engine.battery import Battery, Crash
from rngbattery._engine.records import changed
from rngbattery._model.components.test import NotApplicable, NotEnoughData, Outcome

LOG10_FLOOR = -1e300  # Stands for an impossible event, since JSON has no infinity.

Evaluation = list[Outcome] | Crash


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
    return changed(outcome, **tails)


def judged_tails(outcome: Outcome) -> dict[str, float]:
    """The log10 p-values that the verdict rests on: "" for the main one, and "too good"."""
    main = outcome.log10_p if outcome.verdict_log10_p is None else outcome.verdict_log10_p
    tails = {"": main, "too good": outcome.too_good_log10_p}
    return {name: p for name, p in tails.items() if p is not None and not outcome.skipped}
