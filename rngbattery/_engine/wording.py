"""The closing sentences of a report. Tests and sources supply the particulars."""

import math
import statistics
from collections.abc import Iterable, Sequence

from rngbattery._basics.units import MIB, counted, format_bytes
from rngbattery._engine.diagnosing import Account, lead_of
from rngbattery._engine.verdict import UNUSUAL, Judge, Nearest
from rngbattery._model.report.report import Report
from rngbattery._model.report.result import Result
from rngbattery._output.outlining import amount_of

_FAIR = {"integers from 1 to 6": "A fair die", "single bits": "A fair coin"}
_MOST_ADVICE = 3
_MOST_SENSITIVITIES = 2
_TELLING_LENGTH = 32 * MIB  # Many weak generators pass less than this.


def closing_words(report: Report, excuses: Sequence[str], judge: Judge) -> str:
    """For a run in which nothing failed. `excuses` are what a guess took as by design."""
    sentences = []
    if report.verdict == "pass":
        sentences += _success(report, excuses, judge.nearest())
    elif judge.doubts:
        sentences.append(
            _sentence(f"Nothing is shown in {amount_of(report)}, as {judge.doubts[0]}")
        )
    elif _tests(report.results, "pass"):
        sentences.append(f"Nothing failed in {_extent(report)}, but that is not a pass.")
    else:
        sentences.append(
            f"No test could run on {amount_of(report)}, so nothing is shown either way."
        )
        sentences += _too_few(report, judge.least_need) if judge.least_need else []
    return _paragraph(report, sentences)


def _paragraph(report: Report, sentences: list[str]) -> str:
    if not report.complete:
        sentences = ["The run was interrupted, so this is incomplete.", *sentences]
    if crashed := _tests(report.results, "error"):
        sentences.append(
            f"Crashed, through a plugin's fault and not the source's: {', '.join(crashed)}."
        )
    return " ".join(sentence for sentence in sentences if sentence)


def _too_few(report: Report, need: str) -> list[str]:
    source = report.source
    are_integers = str(source.get("resolution")).startswith("integers") and "unit" in source
    may_be_counts = are_integers and source["kind"] == "iid" and source["seed"] is None
    return [
        f"The least demanding test {need}.",
        "If these numbers are counts, give --counts 0." * may_be_counts,
    ]


def _success(report: Report, excuses: Sequence[str], nearest: Nearest | None) -> list[str]:
    excused = [_coverage(report, report.results), *map(_sentence, excuses)]
    if nearest is not None and (report.p_value or 1) < UNUSUAL:
        return [*_doubt(report, nearest), *excused]
    seen = _distinct(result.sensitivity for result in report.results)[:_MOST_SENSITIVITIES]
    sentences = [f"No flaw found in {_extent(report)}.", *excused]
    sentences += [*seen, _smallness(report)]
    if report.source["kind"] != "low-discrepancy":
        rate = f"fails such a run with probability {report.alpha:g} at most"
        rarity = _rarity(report)
        sentences.append(f"{rarity}, and {rate}." if rarity else f"A perfect source {rate}.")
    return sentences


def _doubt(report: Report, nearest: Nearest) -> list[str]:
    """For a pass that came so near to failing that "no flaw found" would mislead."""
    opening = f"Unusual, but not enough to fail, in {_extent(report)}"
    if nearest.length < report.bytes_tested:
        early = f"{nearest.test} stood out in the first {amount_of(report, nearest.length)}"
        return [
            f"{opening}: {early}, and less so since.",
            f"{_rarity(report)}.",
            "Another run of that length, on new data, would settle it.",
        ]
    # Evidence of a real flaw grows as the root of the length. One more deviation makes it likely.
    threshold = nearest.log10_p - nearest.log10_alpha + math.log10(report.alpha)
    factor = max(((_deviations(threshold) + 1) / _deviations(nearest.log10_p)) ** 2, 1.5)
    if unit := report.source.get("unit"):
        more = counted(int(float(f"{factor * report.source['values']:.2g}")), f"new {unit}")
    else:
        more = (
            f"{format_bytes(2 ** math.ceil(math.log2(factor * report.bytes_tested)))} of new data"
        )
    return [
        _sentence(f"{opening}: {nearest.finding or f'see {nearest.test}'}"),
        f"{_rarity(report)}.",
        f"About {more} would settle it.",
    ]


def _deviations(log10_p: float) -> float:
    return -statistics.NormalDist().inv_cdf(min(10 ** max(log10_p, -300) / 2, 0.25))


def _rarity(report: Report) -> str:
    """The run's p-value, in words."""
    if not report.p_value:
        return ""
    subject = _FAIR.get(report.source.get("resolution") or "", "A perfect source")
    if report.p_value > 2 / 3:
        return f"{subject} often looks like this"
    runs = int(float(f"{1 / report.p_value:.1g}"))
    return f"{subject} looks this unusual in about 1 run of {runs:,}"


def headline(account: Account) -> str:
    if account.kind != "structure" or not account.known:
        return account.message
    return f"{account.message}, which is consistent with {_titles(account)}"


def _titles(account: Account) -> str:
    return " or ".join(known.title for known in account.known)


def failing_words(
    report: Report, account: Account, misreadings: Sequence[str], excuses: Sequence[str]
) -> str:
    """`misreadings` might explain the failure."""
    failed = f"{counted(len(_tests(report.results, 'fail')), 'test')} failed"
    finding = _clause(f"{failed} within {_extent(report)}", headline(account))
    plain = [result for result in report.failures if not result.structural]
    if misreadings and plain:  # A misreading can hide structure, but does not make any.
        opening = ["The input may have been misread.", *_distinct(misreadings)]
        return _paragraph(report, [*opening, f"As read, {finding}"])
    if account.kind == "structure" and not plain:
        return _paragraph(report, [finding, *_only_structure(report, account, excuses)])
    sentences = [finding, account.endangers and f"This endangers {account.endangers}."]
    if account.kind == "structure":
        sentences.append("Statistical tests fail too, so simulations are at risk.")
    elif account.rules:
        named = f", which is consistent with {_titles(account)}" * bool(account.known)
        rule = lead_of(account.rules).message + named
        sentences.append(_clause("Structure tests fail too", rule))
    # What to do about the symptoms would distract from a known cause.
    is_explained = account.lead and account.lead.cause and account.advice
    others = [r for r in report.failures if not is_explained and r.flaw in ("", account.kind)]
    advice = [*account.advice, *(result.advice for result in others)]
    sentences += [*_distinct(advice)[:_MOST_ADVICE], _instead(account)]
    return _paragraph(report, sentences)


def _instead(account: Account) -> str:
    if not account.known:
        return ""
    known = account.known[0]
    return f"For simulations use {known.for_simulations}, and for secrets {known.for_secrets}."


def _only_structure(report: Report, account: Account, excuses: Sequence[str]) -> list[str]:
    opening = "Only structure tests failed: the output is predictable"
    sentences = [f"{opening}.", *_distinct(account.advice), _instead(account)]
    if not account.known:
        sentences[0] = (
            f"{opening}, so take keys, tokens and passwords from the operating system instead "
            "(`secrets` in Python)."
        )
    passed = [r for r in report.results if r.status == "pass" and r.bytes_read and not r.structural]
    if not passed:
        return [
            account.endangers and f"This endangers {account.endangers}.",
            *sentences,
            "No statistical test ran, so this does not show if it harms simulations.",
        ]
    found = (
        f"The {counted(len(_tests(passed, 'pass')), 'statistical test')} found no flaw in "
        f"{amount_of(report)}"
    )
    is_sound = report.complete and not _tests(report.results, "error")
    if is_sound and report.bytes_tested >= _TELLING_LENGTH:
        found += ", so nothing seen speaks against it for ordinary simulations"
    else:
        found += ", which is too little to clear it for simulations" * is_sound
        sentences.insert(0, account.endangers and f"This endangers {account.endangers}.")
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


def _smallness(report: Report) -> str:
    is_small = "unit" not in report.source and 0 < report.bytes_tested < MIB
    is_iid = report.source["kind"] == "iid"
    return "This little data shows only gross flaws: most weak generators pass it." * (
        is_small and is_iid
    )


def _extent(report: Report) -> str:
    ran = _tests(report.results, "pass", "fail")
    skipped = [name for name in _tests(report.results, "skipped") if name not in ran]
    counts = f"{counted(len(ran), 'test')} ran" + (f", {len(skipped)} skipped" if skipped else "")
    return f"{amount_of(report)} ({counts})"


def _tests(results: Sequence[Result], *statuses: str) -> list[str]:
    return list(dict.fromkeys(result.test for result in results if result.status in statuses))


def _clause(opening: str, message: str) -> str:
    return _sentence(f"{opening}: {message}" if message else opening)


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."


def _distinct(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(_sentence(text.strip()) for text in texts if text))
