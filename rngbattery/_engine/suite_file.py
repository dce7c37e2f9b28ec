"""Suites written as TOML files."""

from pathlib import Path
from typing import Any

from rngbattery._basics.errors import UsageError, suggestion
from rngbattery._basics.specs import parse_spec, parse_value
from rngbattery._basics.units import parse_length
from rngbattery._model.components.suite import Suite

_LARGEST_FILE = 2**20
_KEYS: dict[str, tuple[tuple[type, ...], str]] = {
    "name": ((str,), "text"),
    "description": ((str,), "text"),
    "length": ((str, int, float), 'a size such as "256MiB"'),
    "whole_files": ((bool,), "true or false"),
    "tests": ((list,), 'a list such as ["bits", "permutation"]'),
    "extra": ((list,), 'a list such as ["slow"]'),
    "skip": ((list,), 'a list such as ["structure"]'),
}


def read_suite_file(path: Path) -> Suite:
    import tomllib

    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
        if len(content) > _LARGEST_FILE:
            raise UsageError("it is over 1 MiB")
        return _suite(tomllib.loads(content.decode("utf-8-sig")), path.stem)
    except (OSError, ValueError, RecursionError) as error:
        reason = getattr(error, "strerror", None) or error
        raise UsageError(f"cannot read the suite {path}: {reason}") from error


def _suite(table: dict[str, Any], name: str) -> Suite:
    if not table:
        raise UsageError("it is empty")
    for key, value in table.items():
        if key not in _KEYS:
            hint = suggestion(key, _KEYS) or f" The keys are {', '.join(_KEYS)}."
            raise UsageError(f"there is no key {key!r}.{hint}")
        types, expected = _KEYS[key]
        if type(value) not in types:
            raise UsageError(f"{key} must be {expected}, not {value!r}")
    if "length" in table:
        parse_length(table["length"])
    if table.get("tests") == []:
        raise UsageError("tests is empty; leave it out to run the default tests")
    if not all(isinstance(label, str) for label in table.get("skip", ())):
        raise UsageError("skip may hold only the names and tags of tests")
    lists = {key: tuple(map(_entry, table.get(key, ()))) for key in ("tests", "extra")}
    fields: dict[str, Any] = {"name": name, **table, **lists, "skip": tuple(table.get("skip", ()))}
    return Suite(**fields)


def _entry(entry: Any) -> Any:
    """A name, a tag or a spec stays as it is. A table becomes a name and its parameters."""
    if isinstance(entry, str):
        parse_spec(entry)
        return entry
    if not isinstance(entry, dict) or not isinstance(entry.get("name"), str):
        raise UsageError(f'a test is a name, or a table with name = "...", not {entry!r}')
    parameters = dict(entry)
    name, in_spec = parse_spec(parameters.pop("name"))
    if isinstance(parameters.get("parameters"), dict):
        parameters |= parameters.pop("parameters")
    return name, in_spec | {key: _parameter(value) for key, value in parameters.items()}


def _parameter(value: Any) -> Any:
    """As a spec would give it: lists are tuples, and "2**20" is a number."""
    if isinstance(value, list):
        return tuple(map(_parameter, value))
    return parse_value(value) if isinstance(value, str) else value
