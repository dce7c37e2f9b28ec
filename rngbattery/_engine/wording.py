"""The closing sentences of a report."""

import math
from collections.abc import Sequence

from rngbattery._basics.units import MIB, counted, format_bytes
from rngbattery._model.report.report import Report, Result

_DETECTABLE_Z = 7  # About where a single count fails at the default alpha.


def closing_words(report: Report) -> str:
    amount = _amount(report)
    ran = _families(report.results, "pass", "fail")
    crashed = _families(report.results, "error")
    skipped = [name for name in _families(report.results, "skipped") if name not in ran]
    counts = f"{counted(len(ran), 'test')} ran" + (f", {len(skipped)} skipped" if skipped else "")
    sentences = [] if report.complete else ["The run was interrupted, so this is incomplete."]
    if report.verdict == "fail":
        sentences += _failure(report, amount, counts)
    elif report.verdict == "pass":
        sentences.append(f"No flaw found in {amount} ({counts}).")
        if report.source["kind"] != "low-discrepancy":
            rate = f"{report.alpha:g}"
            sentences.append(f"A perfect source fails such a run with probability {rate} at most.")
        sentences += _smallness(report)
    elif ran:
        sentences.append(f"Nothing failed in {amount} ({counts}), but that is not a pass.")
    else:
        sentences.append(f"No test could run on {amount}, so nothing is shown either way.")
    if crashed:
        sentences.append(f"Crashed, which says nothing of the source: {', '.join(crashed)}.")
    return " ".join(sentences)


def _failure(report: Report, amount: str, counts: str) -> list[str]:
    failed = _families(report.results, "fail")
    opening = f"{counted(len(failed), 'test')} failed within {amount} ({counts})"
    statistical = [result for result in report.failures if "structure" not in result.tags]
    # A proof comes first, then what harms a simulation, in the order in which tests are listed.
    proofs = [result for result in report.failures if result.log10_p is None]
    first = (proofs or statistical or report.failures)[0]
    family = [result for result in report.failures if result.test == first.test]
    lead = min(family, key=lambda result: result.log10_p or 0)
    sentences = [f"{opening}: {lead.message.rstrip('.')}." if lead.message else f"{opening}."]
    if not statistical:
        sentences.append(
            "Only structure tests failed: the output is predictable, which rules out "
            "cryptography but often does no harm to a simulation. "
            "Use --skip structure to see what the statistical tests find on their own."
        )
    elif lead.endangers:
        sentences.append(f"This endangers {lead.endangers}.")
    return sentences


def _smallness(report: Report) -> list[str]:
    if report.source["kind"] != "iid" or not 0 < report.bytes_tested < MIB:
        return []
    bias = min(_DETECTABLE_Z * 50 / math.sqrt(8 * report.bytes_tested), 50)
    return [
        "This little data shows only gross flaws: even a source whose bits are ones "
        f"{50 + bias / 2:.1f}% of the time would probably pass, as do most weak generators."
    ]


def _amount(report: Report) -> str:
    if report.source["kind"] == "sample":
        return counted(report.source["values"], "draw")
    return format_bytes(report.bytes_tested)


def _families(results: Sequence[Result], *statuses: str) -> list[str]:
    return list(dict.fromkeys(result.test for result in results if result.status in statuses))
