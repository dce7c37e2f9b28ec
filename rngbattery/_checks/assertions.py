"""Assertions for test suites. They are seeded, so a test that passes once always passes."""

import warnings
from typing import Literal, Unpack

from rngbattery._basics.errors import BatteryWarning
from rngbattery._checks.check_sampler import check_sampler
from rngbattery._engine.options import DEFAULT_ALPHA, RunKeywords
from rngbattery._engine.run import run
from rngbattery._model.arguments import LawLike, SourceLike
from rngbattery._model.report.report import Report
from rngbattery._sources.objects.samplers import Draws

_MOST_FINDINGS = 8
_WORTH_A_WARNING = 1e-4


class SourceKeywords(RunKeywords, total=False):
    alpha: float
    format: str | None
    bits: int | None
    range: str | tuple[int, int] | None
    column: str | int | None
    counts: str | int | None
    dist: LawLike | None
    streams: int | None
    seeding: Literal["sequential", "spawn", "jump"] | None


def assert_distribution(
    draw: Draws,
    dist: LawLike,
    n: int | None = None,
    seed: int | None = 1,
    *,
    alpha: float = DEFAULT_ALPHA,
    **options: Unpack[RunKeywords],
) -> Report:
    """Raise AssertionError, with the findings, unless `check_sampler` passes the draws."""
    __tracebackhide__ = True  # pytest then points at the caller.
    return require_pass(check_sampler(draw, dist, n, seed, alpha=alpha, **options))


def assert_random(
    source: SourceLike, *, seed: int | None = 1, **options: Unpack[SourceKeywords]
) -> Report:
    """Raise AssertionError, with the findings, unless `run` passes the source.

    The suite is "quick" by default. The seed applies to a generator spec. An object such as
    `random.Random(1)` has its own.
    """
    __tracebackhide__ = True
    keywords: SourceKeywords = {"suite": "quick", **options}
    return require_pass(run(source, seed=seed, **keywords))


def require_pass(report: Report) -> Report:
    """An inconclusive run is no pass either. A pass that is very unusual gets a warning."""
    __tracebackhide__ = True
    if report.passed:
        if report.p_value is not None and report.p_value < _WORTH_A_WARNING:
            warnings.warn(f"{_subject(report)}: {report.summary}", BatteryWarning, stacklevel=3)
        return report
    found = [result for result in report.results if result.status in ("fail", "error")]
    found = found or [result for result in report.results if result.status == "skipped"]
    firsts = list({result.test: result for result in reversed(found)}.values())[::-1]
    # pytest's short summary has room for a few words only.
    lines = [report.diagnosis.message if report.diagnosis else report.summary.partition(". ")[0]]
    lines.append(f"{_subject(report)}: {report.verdict}. {report.summary}")
    for result in firsts[:_MOST_FINDINGS]:
        lines.append(f"  {result.name}: {result.message}{_evidence(result.log10_p)}")
    if len(firsts) > _MOST_FINDINGS:
        lines.append(f"  and {', '.join(result.test for result in firsts[_MOST_FINDINGS:])}")
    raise AssertionError("\n".join(lines))


def _subject(report: Report) -> str:
    source = report.source
    law = f" against {source['law']}" if "law" in source else ""
    seed = "" if source["seed"] is None else f", seed {source['seed']}"
    return f"{source['spec']}{law}{seed}"


def _evidence(log10_p: float | None) -> str:
    if log10_p is None:
        return ""
    return " (p < 1e-300)" if log10_p < -300 else f" (p = {10**log10_p:.1e})"
