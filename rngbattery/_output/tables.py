"""The tables that suites add to a report."""

import functools
from collections.abc import Sequence

from rngbattery._basics.errors import describe_exception
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.components.suite import Suite
from rngbattery._model.report.result import Result
from rngbattery._model.report.table import Table
from rngbattery._plugins.registry import Registry


def suite_tables(
    results: Sequence[Result], registry: Catalogue, suite: Suite | None = None
) -> dict[str, Table]:
    """By name: the table of the `suite` that ran, and of any suite whose name is a result's tag."""
    subjects = {
        name: (other, [result for result in results if name in result.tags])
        for name, other in registry.all("suites").items()
    }
    if suite is not None and suite.table is not None:
        subjects[suite.name] = suite, list(results)
    tables = {name: _drawn(*subject) for name, subject in subjects.items()}
    return {name: table for name, table in tables.items() if table is not None}


def installed_tables(results: Sequence[Result]) -> dict[str, Table]:
    """For a report that stores no tables: those that the installed suites draw of its results."""
    return suite_tables(results, _installed()) if any(r.tags for r in results) else {}


@functools.cache
def _installed() -> Registry:
    return Registry()


def _drawn(suite: Suite, results: Sequence[Result]) -> Table | None:
    """A fault in a suite's table must cost neither the run nor its verdict."""
    if suite.table is None or not results:
        return None
    try:
        table = suite.table(results)
        if table is None:
            return None
        if not isinstance(table, Table):
            raise TypeError(f"it gave {type(table).__name__}, not a Table")
        table = table.spelled(str)
        if any(len(row) != len(table.headers) for row in table.rows):
            raise ValueError("each row needs one cell for each header")
    except (Exception, SystemExit) as error:
        return Table([], [], f"The suite could not draw its table. {describe_exception(error)}")
    return table
