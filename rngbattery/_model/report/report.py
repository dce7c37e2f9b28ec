"""The report of a run, and its stored form."""

from __future__ import annotations

import dataclasses
import math
import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, cast

from rngbattery._basics.errors import BatteryWarning
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.report import presenter
from rngbattery._model.report.data import (
    ReportData,
    ResultData,
    SourceFacts,
    Verdict,
)
from rngbattery._model.report.diagnosis import Diagnosis
from rngbattery._model.report.outline import Outline
from rngbattery._model.report.result import Result
from rngbattery._model.report.table import Table

SCHEMA_VERSION = 1
_LONGEST_DECIMAL_BITS = 14_000  # Python neither writes nor reads integers of over 4,300 digits.


@dataclass(frozen=True)
class Look:
    """The evidence at one length: the smallest judged log10 p of each test."""

    bytes: int
    seconds: float
    log10_threshold: float
    log10_p: dict[str, float]
    failed: list[str]


@dataclass(frozen=True, repr=False)
class Report:
    verdict: Verdict
    alpha: float
    bytes_tested: int
    source: SourceFacts
    results: list[Result]
    summary: str = ""  # The closing sentences, in plain words.
    notes: list[str] = field(default_factory=list)
    suite: str = ""
    complete: bool = True  # False if the run was interrupted.
    log10_threshold: float | None = None  # A p-value below this fails at the last length.
    looks: list[Look] = field(default_factory=list)
    command: str | None = None  # Repeats the run. None for a Python object.
    versions: dict[str, str] = field(default_factory=dict)
    started: str = ""
    seconds: float = 0.0
    source_seconds: float = 0.0  # The part spent reading or generating.
    tables: dict[str, Table] | None = None  # By suite or test. With None, the suites draw them.
    p_value: float | None = None  # The smallest alpha at which the run would have failed.
    shown: list[str] = field(default_factory=list)  # Tests that were named, or came near failing.
    diagnosis: Diagnosis | None = None  # Of a failure.

    @property
    def passed(self) -> bool:
        return self.verdict == "pass"

    @property
    def failures(self) -> list[Result]:
        return [result for result in self.results if result.status == "fail"]

    def to_dict(self) -> ReportData:
        """The stored form: strict JSON data."""
        stored = {"schema_version": SCHEMA_VERSION, **plain_data(self)}
        # So a report that was stored without these is written as it was read.
        blank = Result("", "", "pass")
        for result in stored["results"]:
            for key in ResultData.__optional_keys__:
                if result[key] == getattr(blank, key):
                    del result[key]
        if self.tables is None:
            del stored["tables"]
        if not self.shown:
            del stored["shown"]
        return cast(ReportData, stored)

    def outline(self) -> Outline:
        """The report arranged for reading, which is what a report format lays out."""
        return presenter.load().outline(self)

    def save(self, path: str | os.PathLike[str], *, registry: Catalogue | None = None) -> None:
        """Write the report atomically, in the format that the path's suffix names."""
        presenter.load().save(self, path, registry)

    def __bool__(self) -> bool:
        return warn_of_truth(self)

    def __str__(self) -> str:
        return presenter.load().text(self)

    def __repr__(self) -> str:
        return f"<Report {self.verdict}: {self.source['spec']}, {len(self.results)} results>"


def warn_of_truth(subject: object) -> bool:
    """True, as for any object. But `assert run(...)` is far more likely a mistake than meant."""
    warnings.warn(
        f"a {type(subject).__name__} is true whatever its verdict: test `.passed` instead, "
        "or `is not None`",
        BatteryWarning,
        stacklevel=3,
    )
    return True


def plain_data(value: Any) -> Any:
    """`value` as strict JSON data. NaN and infinities become None, unknown objects text."""
    if isinstance(value, float):  # First, since plots hold thousands.
        return float(value) if math.isfinite(value) else None
    if isinstance(value, int):
        return value if value.bit_length() <= _LONGEST_DECIMAL_BITS else hex(value)
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, list | tuple | range):
        return [plain_data(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain_data(item) for key, item in value.items()}
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {f.name: plain_data(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if hasattr(value, "tolist") and type(listed := value.tolist()) is not type(value):
        return plain_data(listed)
    return str(value)
