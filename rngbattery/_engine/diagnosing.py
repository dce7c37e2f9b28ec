"""One step after a failure: what explains it, which tests agree, and what to do about it."""

import copy
import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import cast

import numpy as np

from rngbattery._basics.errors import describe_exception
from rngbattery._diagnosis import laws
from rngbattery._diagnosis.data import Data
from rngbattery._diagnosis.evidence import Explanation
from rngbattery._diagnosis.explaining import explanation_of
from rngbattery._engine.battery import Battery, Crash
from rngbattery._engine.evaluation import evaluate_test
from rngbattery._engine.schedule import LARGEST_BLOCK
from rngbattery._model.block import Block
from rngbattery._model.components.known_generator import KnownGenerator
from rngbattery._model.report.diagnosis import Kind
from rngbattery._model.report.result import Result
from rngbattery._sources.numbers import is_continuous

_DECISIVE = -20  # Beside a plain flaw, a search that found less has seen a symptom.
_CLAIMS_A_PLACE = ("change", "start", "copy")
_LOOK_THERE = "Look at what happened to the source, or to its capture, at that point."
_NOISE = (
    "If this is raw noise from a physical source, such flaws are usual, and `rngbattery entropy` "
    "estimates how many bits each sample is worth."
)
# What each kind endangers, and what to do about it.
_CONSEQUENCES = {
    "uneven": ("every use: some values are more likely than others", ""),
    "order": ("any use of successive values: each tells something of the next", ""),
    "copy": (
        "error bars and secrets: there are fewer independent values than there seem to be",
        "Check the seeding and the period, and that this is the data you meant to test.",
    ),
    "change": ("any result from a part of the data", _LOOK_THERE),
    "start": (
        "every use of the first values",
        "Fill the whole state from a well-mixed seed, or discard the first outputs. If a file "
        "begins with a header, cut that off.",
    ),
    "columns": ("any use of them together", "Give each its own seed, or test one at a time."),
}


@dataclass
class Account:
    """A diagnosis, with all that the summary says about it."""

    kind: Kind
    message: str
    endangers: str
    advice: list[str]
    rules: list[Result]  # The failures of searches that are no mere symptom.
    lead: Result | None = None  # The test whose finding the message is.
    known: list[KnownGenerator] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def diagnose(failures: Sequence[Result], battery: Battery, kept: Data | None) -> Account:
    found, data = None, kept and kept.part(slice(kept.worth_explaining))
    # A search alone may be fooled by a capture, unless statistical tests have cleared that.
    has_looked = any(test.flaw == "order" for test in battery.tests.values())
    is_sound = all(r.structural for r in failures) and (has_looked or not battery.source.captured)
    # The explanations take the values to be independent and alike, unless something is wrong.
    are_alike = battery.source.kind != "low-discrepancy" and not getattr(
        battery.source.law, "cycle", ()
    )
    if data is not None and are_alike and not is_sound:
        with np.errstate(all="ignore"):
            found = explanation_of(data)
    rules = [result for result in failures if result.structural]
    if found and rules:
        rules = _beyond(found, rules, battery)
    plain = [result for result in failures if not result.structural]
    account = _account(plain, rules, found, battery.source.law is not None)
    if account.kind == "uneven" and battery.source.law is None and not account.advice:
        account.advice = _for_uneven(battery, data, found)
    elif account.kind == "order" and data and data.is_raw and not account.advice:
        account.advice = [_NOISE]
    if kept is not None and is_continuous(battery.source.law):
        account.advice[:0] = filter(None, [laws.advice_on_rounding(kept.values, kept.info)])
    if rules and kept is not None and kept.size:
        _name(account, kept)
    return account


def lead_of(failures: Sequence[Result]) -> Result:
    """A cause, else a proof, else a test that can tell the flaw, in the order of the tests."""

    def rank(result: Result) -> tuple[int, bool, bool]:
        is_vague = result.flaw == "other"
        return -result.cause * (not is_vague), result.log10_p is not None, is_vague

    first = min(failures, key=rank)
    alike = (result for result in failures if result.test == first.test)
    return min(alike, key=lambda result: (rank(result), result.log10_p or 0))


def _account(
    plain: list[Result], rules: list[Result], found: Explanation | None, has_law: bool
) -> Account:
    alike = [r for r in plain if found is None or _agrees(r, found, has_law)]
    # A cause with no kind of flaw is the test's own to tell, and a proof needs no control.
    if own := [r for r in plain if (r.cause and not r.flaw) or r.log10_p is None]:
        lead = lead_of([*own, *(r for r in alike if r.cause > 2)])
        return _of(lead, rules if lead.cause < 2 else [])
    if rules and (found is None or found.kind in ("uneven", "order")):
        placed = [r for r in plain if r.cause > 1 and r.flaw in _CLAIMS_A_PLACE and not found]
        return _of(lead_of(placed or rules), [] if placed else rules)
    if found is None:
        return _of(lead_of(plain), rules)
    if alike := [r for r in alike if (r.cause or found.is_detail) and not found.is_complete]:
        account = _of(lead_of(alike), rules)
        is_a_stretch = account.kind == "copy" and found.kind in ("change", "start")
        return dataclasses.replace(account, kind=found.kind) if is_a_stretch else account
    endangers, advice = _CONSEQUENCES[found.kind]
    endangers = "any use of those bits" if found.is_detail else endangers
    return Account(found.kind, found.message, endangers, [advice] if advice else [], rules)


def _agrees(result: Result, found: Explanation, has_law: bool) -> bool:
    """A test that looks closer may tell what a stretch holds, or that repeats come in batches."""
    if {result.flaw, found.kind} <= {*_CLAIMS_A_PLACE}:
        return (result.flaw, found.kind) != ("start", "change")
    is_a_batch = (result.flaw, found.kind) == ("copy", "order") and has_law and result.cause > 1
    return result.flaw == found.kind or is_a_batch


def _of(lead: Result, rules: list[Result]) -> Account:
    kind = cast(Kind, "structure" if lead.structural else lead.flaw or "other")
    advice = [lead.advice] if lead.advice else []
    return Account(kind, lead.message, lead.endangers, advice, rules, lead)


def _beyond(found: Explanation, rules: list[Result], battery: Battery) -> list[Result]:
    """The rules that the plain flaw does not account for. The searches are run on its control."""
    proofs = [rule for rule in rules if rule.log10_p is None]
    rules = [rule for rule in rules if (rule.log10_p or 0) < _DECISIVE]
    if found.kind == "order" and found.is_detail:  # A few bits in step are a rule's own mark.
        return proofs + rules
    if not rules or found.control is None:
        return proofs
    searches = copy.copy(battery)
    searches.tests = {k: t for k, t in battery.tests.items() if t.name in {r.test for r in rules}}
    least = _least_p_values(searches, found.control())
    if found.kind in ("uneven", "order"):
        # A flaw that fools one search is not trusted with the others, unless they found far more.
        floor = 3 * min(least.values(), default=0) + _DECISIVE
        return proofs + [rule for rule in rules if (rule.log10_p or 0) < floor]
    return proofs + [rule for rule in rules if least.get(rule.test, 0) < _DECISIVE]


def _least_p_values(battery: Battery, values: np.ndarray) -> dict[str, float]:
    schedule, count = battery.schedule, len(values)
    parts = [battery.summarize(values[a:b], a) for a, b in schedule.blocks(0, count)]
    if count and battery.has_concluded:
        parts.append(battery.conclude(values[: schedule.to_values(LARGEST_BLOCK)], count, 1))
    summaries, least = battery.fold(parts), {}
    for key, test in battery.tests.items():
        if not isinstance(outcomes := evaluate_test(battery, key, summaries.get(key)), Crash):
            least[test.name] = min(outcome.log10_p or 0 for outcome in outcomes)
    return least


def _for_uneven(battery: Battery, data: Data | None, found: Explanation | None) -> list[str]:
    info, counts = battery.source, None
    assert info.resolution is not None
    if data and data.is_raw:
        return [_NOISE]
    if not info.captured or (found and found.is_detail):
        return []
    if info.resolution.size <= 256 and info.tally:
        counts = np.array([info.tally.get(value, 0) for value in range(info.resolution.size)])
    elif info.resolution.size <= 256 and data:
        counts = data.views[0].counts
    return [laws.advice_for(counts, info)]


def _name(account: Account, data: Data) -> None:
    block, registry = Block(data.values, data.info.resolution), data.info.registry
    for name, known in (registry.all("known_generators") if registry else {}).items():
        try:
            account.known += [known] * bool(known.signature(block))
        except (Exception, SystemExit) as error:
            account.problems.append(f"The signature of {name} raised {describe_exception(error)}.")
