"""NIST SP 800-22's own table and marks, which stand beside the verdict and do not decide it."""

from collections.abc import Sequence

from rngbattery import Result
from rngbattery.plugin import Table

_BINS = 10


def nist_table(results: Sequence[Result]) -> Table | None:
    marked = [result for result in results if "nist_passed" in result.details]
    if not marked:
        return None
    missed = [row for row, result in enumerate(marked) if not result.details["nist_passed"]]
    caption = (
        f"{len(marked) - len(missed)} of {len(marked)} statistics meet NIST's own criteria (level "
        "0.01). Each is judged alone there, so a perfect source often misses a few. "
        "The verdict allows for their number."
    )
    if any(map(_histogram, marked)):
        headers = [f"C{index + 1}" for index in range(_BINS)] + ["uniformity", "proportion"]
        cells = [_several_sequences(result) for result in marked]
    else:
        headers, cells = ["p-value"], [[_six_places(result.p_value)] for result in marked]
    rows = [
        [result.name, *own, "ok" if result.details["nist_passed"] else "missed"]
        for result, own in zip(marked, cells, strict=True)
    ]
    return Table(["statistic", *headers, "NIST"], rows, caption, "NIST SP 800-22", missed)


def _histogram(result: Result) -> list[str]:
    counts = result.details.get("histogram")
    fits = isinstance(counts, list) and len(counts) == _BINS
    return [str(count) for count in counts or ()] if fits else []


def _several_sequences(result: Result) -> list[str]:
    details, counts = result.details, _histogram(result)
    if not counts:
        return [""] * _BINS + ["-", f"p = {_six_places(result.p_value)}"]
    uniformity = _six_places(details.get("uniformity_p"))
    proportion = f"{details.get('passed')}/{details.get('sequences')}"
    return [
        *counts,
        uniformity + (" *" if details.get("uniformity_ok") is False else ""),
        proportion + (" *" if details.get("proportion_ok") is False else ""),
    ]


def _six_places(p_value: object) -> str:
    return f"{p_value:.6f}" if isinstance(p_value, float) or p_value in (0, 1) else "-"
