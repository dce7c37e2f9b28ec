"""JSON, the stored form."""

import json
from collections.abc import Mapping
from typing import Any

from rngbattery import Comparison, EntropyReport, Report


def render_json(report: Report | Comparison | EntropyReport) -> str:
    """A report or a comparison, with one result to a line: easy to grep and to diff."""
    return _lines(report.to_dict(), "") + "\n"


def _lines(document: Mapping[str, Any], indent: str) -> str:
    inner = indent + "  "
    members = []
    for key, value in document.items():
        if key in ("results", "looks", "reports") and value:
            deeper = inner + "  "
            items = [_lines(item, deeper) if key == "reports" else _compact(item) for item in value]
            text = "[\n" + ",\n".join(deeper + item for item in items) + f"\n{inner}]"
        else:
            text = _compact(value)
        members.append(f'{inner}"{key}": {text}')
    return "{\n" + ",\n".join(members) + f"\n{indent}}}"


def _compact(value: object) -> str:
    return json.dumps(value, allow_nan=False)
