"""The types of a report's dicts. `_output/schema.json` describes the same data as stored."""

from typing import Any, Literal, NotRequired, Required, TypedDict

Status = Literal["pass", "fail", "skipped", "error"]
Verdict = Literal["pass", "fail", "inconclusive"]


class SourceFacts(TypedDict, total=False):
    """A run gives the keys from `spec` to `values`, and the others where they apply."""

    spec: Required[str]
    seed: int | None
    kind: str  # "iid", "low-discrepancy", "sample" or "tally".
    reading: str  # One line on how the data was read.
    resolution: str | None
    values: int
    unit: str  # "value", "draw" or "point", if lengths are not told in bytes.
    law: str
    streams: int
    seeding: str
    bytes_per_second: float  # Timed by `compare`.


class SeriesData(TypedDict):
    """The fields of a Series. None stands for a number that is not finite."""

    label: str
    x: list[float | None]
    y: list[float | None]
    style: str


class PlotData(TypedDict, total=False):
    """The fields of a Plot."""

    title: str
    x_label: str
    y_label: str
    series: list[SeriesData]
    grid: list[list[float | None]] | None
    log_x: bool
    log_y: bool
    always: bool
    x_names: list[str]
    y_names: list[str]


class ResultData(TypedDict):
    """The fields of a Result. Those that are not required are left out if they say nothing."""

    test: str
    name: str
    status: Status
    statistic: float | None
    p_value: float | None
    log10_p: float | None
    message: str
    endangers: str
    tags: list[str]
    failed_at: int | None
    plot: PlotData | None
    details: dict[str, Any]
    bytes_read: NotRequired[int]
    structural: NotRequired[bool]
    cause: NotRequired[int]
    advice: NotRequired[str]
    sensitivity: NotRequired[str]
    flaw: NotRequired[str]


class LookData(TypedDict):
    bytes: int
    seconds: float
    log10_threshold: float
    log10_p: dict[str, float]
    failed: list[str]


class TableData(TypedDict):
    headers: list[str]
    rows: list[list[str]]
    caption: str
    title: str
    flagged: list[int]


class ReportData(TypedDict):
    schema_version: int
    verdict: Verdict
    alpha: float
    bytes_tested: int
    source: SourceFacts
    results: list[ResultData]
    summary: str
    notes: list[str]
    suite: str
    complete: bool
    log10_threshold: float | None
    looks: list[LookData]
    command: str | None
    versions: dict[str, str]
    started: str
    seconds: float
    source_seconds: float
    tables: NotRequired[dict[str, TableData]]
    p_value: float | None
    shown: NotRequired[list[str]]
    diagnosis: dict[str, str] | None


class ComparisonData(TypedDict):
    schema_version: int
    verdict: Verdict
    complete: bool
    command: str | None
    reports: list[ReportData]
