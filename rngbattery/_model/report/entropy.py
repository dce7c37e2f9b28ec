"""The assessment of a noise source's min-entropy."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypedDict

from rngbattery._basics.printable import printable
from rngbattery._basics.units import counted
from rngbattery._model.report import presenter
from rngbattery._model.report.report import plain_data
from rngbattery._model.report.table import Table

if TYPE_CHECKING:
    from rngbattery._model.catalogue import Catalogue

ENTROPY_KIND = "entropy"
ENTROPY_SCHEMA_VERSION = 1

Track = Literal["literal", "bitstring"]  # The samples themselves, or their bits in a row.

_LIMITS = (
    "This assumes raw noise: a pseudorandom or whitened stream scores high while it may hold no "
    "entropy at all. The estimators are cautious, so a million perfect 8-bit samples are assessed "
    "near 7.2 bits, not 8. This is no validation: the IID track and the restart tests of "
    "SP 800-90B are not covered."
)


class EntropySource(TypedDict):
    spec: str
    reading: str
    seed: int | None


class Bound(TypedDict):
    """The estimate that is lowest."""

    estimator: str
    track: Track


class Skipped(Bound):
    reason: str


class Drift(Bound):
    """An estimate, in bits a sample, for each of equal stretches of the capture."""

    estimates: list[float]


class HealthTests(TypedDict):
    """Cut-offs by section 4.4, at a false-alarm rate of 2**`log2_alpha`."""

    repetition_count: int
    adaptive_proportion: int
    window: int
    log2_alpha: int


class Statistics(TypedDict):
    """The figures of the `ent` program. The serial correlation of constant data is None."""

    shannon_entropy: float
    mean: float
    chi_squared: float
    chi_squared_p_value: float
    serial_correlation: float | None


class Histogram(TypedDict):
    """How often each possible value occurs, from the value `first` upward."""

    first: int
    counts: list[int]


@dataclass(frozen=True, repr=False)
class EntropyReport:
    source: EntropySource
    samples: int
    bits: int  # In a sample.
    min_entropy: float  # Bits a sample: the lowest of `literal`, and of `bitstring` times `bits`.
    literal: dict[str, float]  # By estimator, in bits a sample.
    bitstring: dict[str, float]  # In bits a bit. Empty if the samples take two values at most.
    bound: Bound
    samples_for_seed: int | None  # Of 256 bits. None, like `health_tests`, if there is no entropy.
    health_tests: HealthTests | None
    statistics: Statistics
    histogram: Histogram
    summary: str
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    drift: list[Drift] = field(default_factory=list)
    descriptions: dict[str, str] = field(default_factory=dict)  # Of the estimators, in order.
    command: str | None = None
    versions: dict[str, str] = field(default_factory=dict)
    seconds: float = 0.0

    @property
    def limits(self) -> str:
        """What no assessment of this kind can show."""
        return _LIMITS

    def facts(self) -> list[tuple[str, str]]:
        """Labelled lines on what was assessed, safe to print."""
        seen = sum(map(bool, self.histogram["counts"]))
        width = f"{self.samples:,} of {counted(self.bits, 'bit')}"
        facts = [
            ("Source", self.source["spec"]),
            ("Read as", self.source["reading"]),
            ("Samples", f"{width}, with {counted(seen, 'distinct value')}"),
            *(("Note", note) for note in self.notes),
            ("Repeat", self.command),
        ]
        return [(label, printable(fact)) for label, fact in facts if fact]

    def tables(self) -> list[Table]:
        """The estimates, the health tests and the figures of `ent`, safe to print."""
        health = [_health_table(self.health_tests)] if self.health_tests else []
        return [self._estimates_table(), *health, self._statistics_table()]

    def to_dict(self) -> dict[str, object]:
        """The stored form: strict JSON data."""
        return {"kind": ENTROPY_KIND, "schema_version": ENTROPY_SCHEMA_VERSION, **plain_data(self)}

    def save(self, path: str | os.PathLike[str], *, registry: Catalogue | None = None) -> None:
        """Write the report atomically, in the format that the path's suffix names."""
        presenter.load().save(self, path, registry)

    def __str__(self) -> str:
        return presenter.load().text(self)

    def __repr__(self) -> str:
        return f"<EntropyReport {self.min_entropy:.6g} of {self.bits} bits: {self.source['spec']}>"

    def _estimates_table(self) -> Table:
        columns: list[tuple[str, Track, dict[str, float], int]] = [
            ("samples", "literal", self.literal, 1)
        ]
        caption = "Min-entropy in bits a sample. The lowest (*) is the assessment."
        if self.bitstring:
            columns.append(("bit string", "bitstring", self.bitstring, 1))
            columns.append((f"times {self.bits}", "bitstring", self.bitstring, self.bits))
            caption = (
                "Min-entropy of the samples, and of their bits in a row: for one bit, then for a "
                "sample's worth. The lowest for a sample (*) is the assessment."
            )
        names = list(dict.fromkeys([*self.descriptions, *self.literal, *self.bitstring]))
        rows = [
            [
                printable(name),
                *(f"{own[name] * times:.6f}" if name in own else "-" for *_, own, times in columns),
                printable(self.descriptions.get(name, "")),
            ]
            for name in names
        ]
        flagged = [row for row, name in enumerate(names) if name == self.bound["estimator"]]
        for row in flagged:
            rows[row][1 if self.bound["track"] == "literal" else -2] += " *"
        for skip in self.skipped:
            where = "samples" if skip["track"] == "literal" else "bit string"
            caption += printable(f" No {skip['estimator']} on the {where}: {skip['reason']}.")
        headers = ["estimator", *(header for header, *_ in columns), "what it measures"]
        return Table(headers, rows, caption, "Estimates", flagged)

    def _statistics_table(self) -> Table:
        figures, cells = self.statistics, len(self.histogram["counts"])
        correlation, p_value = figures["serial_correlation"], figures["chi_squared_p_value"]
        chance = f"p = {p_value:.2g}" if p_value >= 1e-9 else "p < 1e-9"
        middle = self.histogram["first"] + (cells - 1) / 2
        rows = [
            [
                "Shannon entropy",
                f"{figures['shannon_entropy']:.6f}",
                f"{math.log2(cells or 1):.6g}",
            ],
            ["mean", f"{figures['mean']:.4f}", f"{middle:.10g}"],
            ["chi-squared", f"{figures['chi_squared']:.2f} ({chance})", f"about {cells - 1}"],
            ["serial correlation", "-" if correlation is None else f"{correlation:.6f}", "0"],
        ]
        caption = (
            "Shannon entropy is in bits a sample and ignores order: never credit a seed by it."
        )
        return Table(["figure", "this source", "if uniform"], rows, caption, "Figures as in ent")


def _health_table(tests: HealthTests) -> Table:
    run, count, window = tests["repetition_count"], tests["adaptive_proportion"], tests["window"]
    alarm = f"the first of {window:,} samples occurs {count:,} times among them"
    rows = [
        ["repetition count", f"{run:,}", f"{run:,} samples in a row are equal"],
        [
            "adaptive proportion",
            f"{count:,}",
            alarm if count <= window else "never: too little entropy",
        ],
    ]
    caption = f"For this entropy and a false-alarm rate of 2^{tests['log2_alpha']}."
    return Table(["health test", "cut-off", "raise an alarm when"], rows, caption, "Health tests")
