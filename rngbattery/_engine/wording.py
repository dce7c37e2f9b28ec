"""The closing sentences of a report. Tests and sources supply the particulars."""

import math
import statistics
from collections.abc import Iterable, Sequence

from rngbattery._basics.units import MIB, counted, format_bytes
from rngbattery._model.report.report import Report
from rngbattery._model.report.result import Result
from rngbattery._output.outlining import format_p

_DETECTABLE_Z = 7  # About where a single count fails at the default alpha.
_EXPLAINS_ALL = 2  # From this `cause` on, any structure that was found is a mere symptom.
_MOST_ADVICE = 3
_MOST_SENSITIVITIES = 2
_TELLING_LENGTH = 32 * MIB  # Many weak generators pass less than this.


def closing_words(report: Report, misreadings: Sequence[str], excuses: Sequence[str]) -> str:
    """`misreadings` might explain a failure, and `excuses` are what a guess took as by design."""
    sentences = [] if report.complete else ["The run was interrupted, so this is incomplete."]
    if report.verdict == "fail":
        sentences += _failure(report, misreadings, excuses)
    elif report.verdict == "pass":
        sentences += _success(report, excuses)
    elif _tests(report.results, "pass"):
        sentences.append(f"Nothing failed in {_extent(report)}, but that is not a pass.")
    else:
        sentences.append(f"No test could run on {_amount(report)}, so nothing is shown either way.")
    if crashed := _tests(report.results, "error"):
        sentences.append(
            f"Crashed, through a plugin's fault and not the source's: {', '.join(crashed)}."
        )
    return " ".join(sentence for sentence in sentences if sentence)


def _success(report: Report, excuses: Sequence[str]) -> list[str]:
    sentences = [f"No flaw found in {_extent(report)}.", _coverage(report, report.results)]
    sentences += [*map(_sentence, excuses), _suspicion(report)]
    seen = _distinct(result.sensitivity for result in report.results)[:_MOST_SENSITIVITIES]
    sentences += seen or [_smallness(report)]
    if report.source["kind"] != "low-discrepancy":
        rate = f"{report.alpha:g}"
        sentences.append(f"A perfect source fails such a run with probability {rate} at most.")
    return sentences


def _failure(report: Report, misreadings: Sequence[str], excuses: Sequence[str]) -> list[str]:
    lead = _lead(report.failures)
    failed = f"{counted(len(_tests(report.results, 'fail')), 'test')} failed"
    finding = _clause(f"{failed} within {_extent(report)}", lead)
    if misreadings:
        return ["The input may have been misread.", *_distinct(misreadings), f"As read, {finding}"]
    sentences = [finding, lead.endangers and f"This endangers {lead.endangers}."]
    other_sort = [result for result in report.failures if result.structural != lead.structural]
    if lead.structural and not other_sort:
        sentences += _only_structure(report, excuses)
    elif other_sort and (lead.structural or lead.cause < _EXPLAINS_ALL):
        opening = f"{'Statistical' if lead.structural else 'Structure'} tests fail too"
        sentences.append(_clause(opening, _lead(other_sort)))
    # What to do about the symptoms would distract from a known cause.
    advisers = [lead] if lead.cause and lead.advice else [lead, *report.failures]
    return sentences + _distinct(result.advice for result in advisers)[:_MOST_ADVICE]


def _lead(failures: Sequence[Result]) -> Result:
    """A cause, else a proof, else what harms a simulation, in the order that tests are listed."""

    def rank(result: Result) -> tuple[int, bool, bool]:
        proof = result.log10_p is None
        return -result.cause, not proof, result.structural and not proof

    first = min(failures, key=rank)
    return min(
        (r for r in failures if r.test == first.test), key=lambda r: (rank(r), r.log10_p or 0)
    )


def _only_structure(report: Report, excuses: Sequence[str]) -> list[str]:
    sentences = [
        "Only structure tests failed: the output is predictable, so take keys, tokens and "
        "passwords from the operating system instead (`secrets` in Python)."
    ]
    passed = [r for r in report.results if r.status == "pass" and r.bytes_read and not r.structural]
    if not passed:
        return [
            *sentences,
            "No statistical test ran, so this does not show if it harms simulations.",
        ]
    found = (
        f"The {counted(len(_tests(passed, 'pass')), 'statistical test')} found no flaw in "
        f"{_amount(report)}"
    )
    if report.complete and not _tests(report.results, "error"):
        if report.bytes_tested < _TELLING_LENGTH:
            found += ", which is too little to clear it for simulations"
        else:
            found += ", so nothing seen speaks against it for ordinary simulations"
    # A tag that all structure tests have, and no other test.
    tags = set.intersection(*(set(r.tags) for r in report.results if r.structural))
    if tags := tags.difference(*(r.tags for r in report.results if not r.structural)):
        found += f"; --skip {min(tags)} gives their verdict alone"
    return [*sentences, f"{found}.", _coverage(report, passed), *map(_sentence, excuses)]


def _coverage(report: Report, results: Sequence[Result]) -> str:
    """Says so if some tests read only a part of the data."""
    read = {r.test: r.bytes_read for r in results if r.bytes_read and r.status == "pass"}
    parts = [length / report.bytes_tested for length in read.values()]
    sampled = [part for part in parts if part < 1]
    if not sampled:
        return ""
    usual = f"{float(f'{100 * statistics.median_low(sampled):.2g}'):g}%".replace("100%", "99%")
    amount = usual if len(set(sampled)) == 1 else f"typically {usual}"
    if len(parts) == 1:
        return f"The test read {amount} of it."
    if len(sampled) == len(parts):
        return f"Each test read only a part of it, {amount}."
    whole = counted(len(parts) - len(sampled), "test")
    return f"{whole} read all of it, and {len(sampled)} only a part, {amount}."


def _suspicion(report: Report) -> str:
    """Names a test that came so near to failing that "no flaw found" would mislead."""
    look = report.looks[-1]
    if not look.log10_p:
        return ""
    name = min(look.log10_p, key=look.log10_p.__getitem__)
    # The threshold is half of alpha, divided by the number of p-values.
    if look.log10_p[name] - look.log10_threshold + math.log10(report.alpha / 2) > -3:
        return ""
    return (
        f"But {name} is suspicious (p = {format_p(look.log10_p[name])}): a perfect source comes "
        "so near to failing in under one run of 1,000. Test more data."
    )


def _smallness(report: Report) -> str:
    if report.source["kind"] != "iid" or not 0 < report.bytes_tested < MIB:
        return ""
    bias = min(_DETECTABLE_Z * 50 / math.sqrt(8 * report.bytes_tested), 50)
    return (
        "This little data shows only gross flaws: even a source whose bits are ones "
        f"{50 + bias / 2:.1f}% of the time would probably pass, as do most weak generators."
    )


def _extent(report: Report) -> str:
    ran = _tests(report.results, "pass", "fail")
    skipped = [name for name in _tests(report.results, "skipped") if name not in ran]
    counts = f"{counted(len(ran), 'test')} ran" + (f", {len(skipped)} skipped" if skipped else "")
    return f"{_amount(report)} ({counts})"


def _amount(report: Report) -> str:
    if report.source["kind"] == "sample":
        return counted(report.source["values"], "draw")
    return format_bytes(report.bytes_tested)


def _tests(results: Sequence[Result], *statuses: str) -> list[str]:
    return list(dict.fromkeys(result.test for result in results if result.status in statuses))


def _clause(opening: str, result: Result) -> str:
    return _sentence(f"{opening}: {result.message}" if result.message else opening)


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."


def _distinct(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(_sentence(text.strip()) for text in texts if text))
