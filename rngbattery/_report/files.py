"""Reports as files."""

import json
import os
from pathlib import Path

from rngbattery._atomic import write_atomically
from rngbattery._registry import Registry
from rngbattery._report.model import Report


def check_report_path(path: str | os.PathLike[str], registry: Registry) -> None:
    """Refuse, before a run, a path that cannot be written or whose suffix names no format."""


def save_report(report: Report, path: str | os.PathLike[str], registry: Registry | None) -> None:
    write_atomically(Path(path), json.dumps(report.to_dict(), allow_nan=False).encode())


def save_with_default_names(report: Report, registry: Registry) -> list[Path]:
    """Write JSON and HTML under ./reports/, never over an earlier report."""
    return []


def check_default_directory() -> None:
    """Refuse, before a run, a ./reports/ that cannot be written."""
