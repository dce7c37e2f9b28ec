"""Opening a stored JSON report."""

import dataclasses
import json
import os
from pathlib import Path
from typing import Any, TypeVar

from rngbattery._basics.errors import InputError
from rngbattery._model.report.comparison import Comparison
from rngbattery._model.report.diagnosis import Diagnosis
from rngbattery._model.report.entropy import ENTROPY_KIND, ENTROPY_SCHEMA_VERSION, EntropyReport
from rngbattery._model.report.report import SCHEMA_VERSION, Look, Report
from rngbattery._model.report.result import Result
from rngbattery._model.report.table import Table
from rngbattery._output.schema import first_fault

T = TypeVar("T")


def load_report(path: str | os.PathLike[str]) -> Report:
    """The report that a run stored as JSON. It can be saved again in any format."""
    stored = load_stored(path)
    if isinstance(stored, Comparison):
        raise InputError(f"{path} holds a comparison, not the report of one run")
    if isinstance(stored, EntropyReport):
        raise InputError(f"{path} holds an assessment of entropy: `rngbattery report` shows it")
    return stored


def load_stored(path: str | os.PathLike[str]) -> Report | Comparison | EntropyReport:
    document = _read(path)
    version = document.get("schema_version")
    if type(version) is not int:
        raise InputError(f"{path} is not an rngbattery report: it has no schema_version")
    is_entropy = document.get("kind") == ENTROPY_KIND
    if version > (newest := ENTROPY_SCHEMA_VERSION if is_entropy else SCHEMA_VERSION):
        raise InputError(
            f"{path} has schema version {version}, and this rngbattery reads up to "
            f"{newest}. Upgrade rngbattery to open it."
        )
    several = "reports" in document and not is_entropy
    schema = "entropy_schema.json" if is_entropy else "schema.json"
    if fault := first_fault(document, "#/$defs/comparison" if several else "#", schema):
        raise InputError(f"{path} is damaged, or is not an rngbattery report: {fault}")
    if is_entropy:
        return _build(EntropyReport, document)
    if several:
        return _build(Comparison, document, reports=[*map(_report, document["reports"])])
    return _report(document)


def _read(path: str | os.PathLike[str]) -> dict[str, Any]:
    try:
        with Path(path).open("rb") as file:
            # A capture given by mistake may be huge or endless, so look before reading it all.
            if not file.peek().lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
                raise InputError(f"{path} is not a JSON report")
            return json.load(file)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged, or is not JSON: {error}") from error


def _report(document: dict[str, Any]) -> Report:
    results = [_build(Result, result) for result in document["results"]]
    looks = [_build(Look, look) for look in document.get("looks", ())]
    stored_tables = document.get("tables")
    tables = stored_tables and {name: _build(Table, t) for name, t in stored_tables.items()}
    diagnosis = document.get("diagnosis") and _build(Diagnosis, document["diagnosis"])
    return _build(
        Report, document, results=results, looks=looks, tables=tables, diagnosis=diagnosis
    )


def _build(kind: type[T], stored: dict[str, Any], **built: Any) -> T:
    """Fields that a later release has added are left out."""
    known = {field.name for field in dataclasses.fields(kind)}  # type: ignore[arg-type]
    return kind(**{key: value for key, value in stored.items() if key in known} | built)
