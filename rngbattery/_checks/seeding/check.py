"""`rngbattery.check_seeding`, and its assertion."""

import itertools
import secrets
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._basics.specs import integer_parameter
from rngbattery._checks.assembling import Assembly
from rngbattery._checks.assertions import require_pass
from rngbattery._checks.seeding import copies, findings
from rngbattery._checks.seeding.calls import Caller, labelled
from rngbattery._checks.seeding.seeded import PARTS, SeededCheck
from rngbattery._engine.options import DEFAULT_ALPHA
from rngbattery._model.arguments import FilePath
from rngbattery._model.report.data import Verdict
from rngbattery._model.report.diagnosis import Diagnosis
from rngbattery._model.report.report import Report
from rngbattery._model.report.result import Result
from rngbattery._plugins.registry import Registry

_SHORT, _LONG, _MOST_NUMBERS = 128, 2**15, 2**17
_CALLS, _LONG_CALLS, _WORKERS = 256, 6, 4


def check_seeding(
    draw: Callable[..., object],
    *,
    fork: bool = False,
    size: int | None = None,
    bits: int = 32,
    seed: int | None = 1,
    alpha: float = DEFAULT_ALPHA,
    report: FilePath | Iterable[FilePath] | None = (),
) -> Report:
    """Test how a function is seeded, whatever law its draws follow, and return the report.

    For `draw(seed, size)`, the same seed must repeat, and seeds that are consecutive or differ in
    one of their `bits` bits must give unrelated draws. For `draw(size)`, successive calls must not
    repeat, nor with `fork` must forked workers. `size` is the most draws to ask for in one call.
    `seed` chooses the seeds that are tried.
    """
    assembly, call = Assembly(alpha, report, Registry()), Caller(draw)
    seed = secrets.randbits(32) if seed is None else integer_parameter("the seed", seed)
    bits = integer_parameter("bits", bits, 24, 256)
    long = _LONG if size is None else integer_parameter("size", size, 2)
    width = call(1, 2).shape[1]
    long = long if size else max(min(long, _MOST_NUMBERS // width), 16)
    short = min(max(_SHORT // width, 8), long)
    notes: list[str] = []
    if call.takes_seed:
        check = SeededCheck(call, np.random.default_rng(seed), (short, long), bits)
        results = list(check.results(alpha, fork))
        notes, varies = check.notes, check.varies
        covered = f"with seeds of up to {check.bits} bits"
    else:
        results, varies = _unseeded(call, long, fork)
        covered = f"in {_CALLS + _LONG_CALLS} calls" + f" and {_WORKERS} workers" * fork
    failure = next((result for result in results if result.status == "fail"), None)
    verdict: Verdict = "fail" if failure else "pass" if varies else "inconclusive"
    p_values = [PARTS * result.p_value for result in results if result.p_value is not None]
    return assembly.report(
        verdict,
        {"spec": call.name, "seed": seed if call.takes_seed else None, "values": call.draws},
        results,
        summary=_summary(verdict, results, covered),
        notes=notes,
        p_value=0.0
        if failure and failure.p_value is None
        else min([*p_values, 1])
        if p_values
        else None,
        diagnosis=failure and Diagnosis(failure.flaw, failure.message),  # type: ignore[arg-type]
    )


def assert_seeding(
    draw: Callable[..., object],
    *,
    fork: bool = False,
    size: int | None = None,
    bits: int = 32,
    seed: int | None = 1,
    alpha: float = DEFAULT_ALPHA,
    report: FilePath | Iterable[FilePath] | None = (),
) -> Report:
    """Raise AssertionError, with the findings, unless `check_seeding` passes the function."""
    __tracebackhide__ = True
    return require_pass(
        check_seeding(draw, fork=fork, size=size, bits=bits, seed=seed, alpha=alpha, report=report)
    )


def _unseeded(call: Caller, long: int, fork: bool) -> tuple[list[Result], bool]:
    """Also whether the draws vary enough for a repeat to show."""
    calls = [call(None, min(long, 1024)) for _ in range(_CALLS)]
    labels = labelled([*calls, *(call(None, long) for _ in range(_LONG_CALLS))])
    if not any(map(len, labels)):
        raise InputError(f"{call.name} gave no draws")
    # A function without a size may give few draws, and then only their sequence tells anything.
    varies = copies.is_telling(labels[-1] if call.takes_size else np.concatenate(labels))
    names = [f"call {number}" for number in range(2, len(labels) + 2)]  # One was made before.
    pairs = [(0, 1), *itertools.combinations(range(_CALLS, len(labels)), 2)]
    finding = _repeated(labels, names, pairs)
    if (
        not finding
        and np.ptp(labels[0])
        and all(np.array_equal(labels[0], each) for each in labels[:_CALLS])
    ):
        finding = f"{names[0]} and {names[1]} give the same draws, as do all {_CALLS} calls"
    results = [findings.CALLS.result(finding)]
    if fork and not finding:
        each = 1 if call.takes_size else _CALLS
        labels = labelled(
            [*call.in_children(_WORKERS, None, long, each), call.repeatedly(None, long, each)]
        )
        names = [*(f"forked worker {number + 1}" for number in range(_WORKERS)), "the parent"]
        pairs = [*itertools.combinations(range(len(labels)), 2)]
        results.append(findings.WORKERS.result(_repeated(labels, names, pairs)))
    return results, varies


def _repeated(
    labels: Sequence[np.ndarray], names: Sequence[str], pairs: Sequence[tuple[int, int]]
) -> str:
    shared = (copies.shared_stretch(labels, *pair) for pair in pairs)
    copy = next(filter(None, itertools.chain(copies.equal_calls(labels), shared)), None)
    return findings.copy_in_words(copy, names, [*map(len, labels)]) if copy else ""


def _summary(verdict: Verdict, results: Sequence[Result], covered: str) -> str:
    if verdict == "inconclusive":
        return "The draws hardly vary, so nothing is shown either way."
    if verdict == "pass":
        *most, last = (result.message for result in results)
        claims = f"{', '.join(most)}, and {last}" if most else last
        return f"No flaw found {covered}: {claims}. The law of the draws was not checked."
    lead = next(result for result in results if result.status == "fail")
    finding = lead.message[0].upper() + lead.message[1:]
    return f"{finding}. This endangers {lead.endangers}. {lead.advice}"
