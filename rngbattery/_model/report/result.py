"""One statistic of a run, as judged."""

from dataclasses import dataclass, field
from typing import Any

from rngbattery._model.report.data import PlotData, Status


@dataclass(frozen=True)
class Result:
    """One statistic. `test` names its family, `name` the statistic."""

    test: str
    name: str
    status: Status
    statistic: float | None = None
    p_value: float | None = None
    log10_p: float | None = None
    message: str = ""
    endangers: str = ""  # Given with a failure.
    tags: list[str] = field(default_factory=list)
    failed_at: int | None = None  # The length, in bytes, at which it first failed.
    plot: PlotData | None = None
    details: dict[str, Any] = field(default_factory=dict)  # Whatever JSON data the test chose.
    bytes_read: int | None = None  # How much of the run's length the test was given.
    structural: bool = False  # A failure shows that the output is predictable, and no more.
    cause: int = 0  # Of a failure. The highest explains the others.
    advice: str = ""  # Given with a failure.
    sensitivity: str = ""  # Given with a pass: how small a flaw would have shown.
    flaw: str = ""  # The kind of diagnosis that the failure speaks for.
