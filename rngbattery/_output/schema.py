"""Checking stored data against schema.json.

The jsonschema package would add a compiled dependency for the eight keywords that the schema
uses. The tests hold this checker to that package's answers.
"""

import functools
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_TYPES: dict[str, tuple[type, ...]] = {
    "object": (dict,),
    "array": (list,),
    "string": (str,),
    "integer": (int,),
    "number": (int, float),
    "boolean": (bool,),
    "null": (type(None),),
}


@functools.cache
def schema_text(name: str = "schema.json") -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def first_fault(document: Any, part: str = "#", name: str = "schema.json") -> str | None:
    """In words, where `document` first departs from that part of the schema."""
    return next(_faults(document, {"$ref": part}, json.loads(schema_text(name)), ""), None)


def _faults(value: Any, rule: dict[str, Any], schema: dict[str, Any], where: str) -> Iterator[str]:
    if "$ref" in rule:
        rule = functools.reduce(dict.__getitem__, rule["$ref"].split("/")[1:], schema)
    if expectation := _unmet(value, rule):
        yield f"{where} should be {expectation}"
    elif isinstance(value, list) and "items" in rule:
        for index, item in enumerate(value):
            yield from _faults(item, rule["items"], schema, f"{where}[{index}]")
    elif isinstance(value, dict):
        prefix = f"{where}." if where else ""
        yield from (f"{prefix}{k} is missing" for k in rule.get("required", ()) if k not in value)
        for key, item in value.items():
            if own := rule.get("properties", {}).get(key, rule.get("additionalProperties")):
                yield from _faults(item, own, schema, prefix + key)


def _unmet(value: Any, rule: dict[str, Any]) -> str | None:
    if "enum" in rule:
        fits = value in rule["enum"] and not isinstance(value, bool)
        return None if fits else " or ".join(map(str, rule["enum"]))
    kinds = [rule["type"]] if isinstance(rule["type"], str) else rule["type"]
    if not any(type(value) in _TYPES[kind] for kind in kinds):
        return f"of the type {' or '.join(kinds)}"
    if type(value) in _TYPES["number"]:
        if "number" in kinds and not abs(value) <= sys.float_info.max:
            return "a finite number"
        if value < rule.get("minimum", value):
            return f"at least {rule['minimum']}"
        if value > rule.get("maximum", value):
            return f"at most {rule['maximum']}"
    return None
