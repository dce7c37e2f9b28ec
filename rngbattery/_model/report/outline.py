"""A report arranged for reading. The terminal and every format lay out this same content."""

from dataclasses import dataclass

from rngbattery._basics.printable import printable
from rngbattery._model.report.data import Status
from rngbattery._model.report.result import Result
from rngbattery._model.report.table import Table


@dataclass(frozen=True)
class Row:
    """One statistic, as text."""

    name: str
    status: Status
    statistic: str
    p_value: str
    message: str
    result: Result


@dataclass(frozen=True)
class Family:
    """The statistics of one test: failures first, the strongest at the front."""

    name: str
    status: Status
    p_value: str
    message: str  # One line for the whole family.
    endangers: str
    rows: list[Row]
    read: str = ""  # How much the test read, if that was only a part of the data.
    failed_at: str = ""  # The length at which it first failed.
    notable: bool = False  # It failed, crashed, came near to failing, or was asked for by name.


@dataclass(frozen=True)
class Outline:
    """Each text is one line without control characters. Escaping markup is left to the format."""

    source: str
    headline: str  # The verdict, and whether the run is incomplete.
    summary: str
    facts: dict[str, str]  # How the data was read, the seed, the length and so on, by label.
    notes: list[str]
    command: str
    families: list[Family]  # Failed, crashed, passed, skipped.
    tables: dict[str, Table]  # Those that suites and tests add, by their names.

    text = staticmethod(printable)

    @property
    def nist(self) -> Table | None:
        """Short for `tables.get("nist")`."""
        return self.tables.get("nist")
