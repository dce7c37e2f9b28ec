"""Suites written as TOML files."""

import tomllib
from pathlib import Path

from rngbattery._errors import UsageError
from rngbattery._kinds.suite import Suite


def read_suite_file(path: Path) -> Suite:
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        return Suite(**{"name": path.stem, **table})
    except (OSError, ValueError, TypeError) as error:
        raise UsageError(f"cannot read the suite {path}: {error}") from error
