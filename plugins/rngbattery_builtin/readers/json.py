"""JSON and JSON Lines. Each array is a sheet that is named by its keys, as in result.random.data.

Numbers are passed on as they are spelled, so that long integers and printed precision survive.
"""

import io
import itertools
import json
import os
import re
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO

from rngbattery.plugin import MIB, Reader, Sheet

LARGEST_IN_MEMORY = 32 * MIB

_LONGEST_LINE = 64 * MIB
_ROWS = 2000
_LONG_STRING = 32

# A pasted reply may have a fence, a comment or the server's headers.
_BETWEEN = re.compile(r"(?:\s|(?:```|//|#).*|HTTP/\d.*(?:\n[\w-]+:.*)*)*+")
_ROW_NUMBER = re.compile("0|[1-9][0-9]*")

_Path = tuple[str | None, ...]  # Keys, and None for an item of an array.
_Items = Callable[[_Path, object], Iterable[object]]

_decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)


def _start(head: bytes) -> str:
    text = head.decode(json.detect_encoding(head), "replace")
    return text[_after_blanks(text, 0) :]


def _after_blanks(text: str, position: int) -> int:
    found = _BETWEEN.match(text, position)
    return found.end() if found else position


class Json(Reader):
    """A bare list of numbers is left to the battery's own, quicker reading of text."""

    name = "json"
    description = (
        "JSON: an array, a table of records, or a reply that holds one; --column names a key"
    )

    def recognizes(self, head: bytes) -> bool:
        text = _start(head)
        if re.match(r'(?:\[\s*)?\{\s*"[^"\n]*"\s*:', text):
            return True
        if not re.match(r'\[\s*(?:"|\[\s*["\d\[-])', text):
            return False
        # Lists that Python or NumPy printed, and lists on lines of their own, are text.
        try:
            return _BETWEEN.fullmatch(text, _decoder.raw_decode(text)[1]) is not None
        except json.JSONDecodeError as error:  # The head may end anywhere.
            return error.pos > len(text) - 30 or "string" in error.msg
        except RecursionError:
            return True

    def sheets(self, file: BinaryIO) -> Iterator[Sheet]:
        if file.seek(0, os.SEEK_END) > LARGEST_IN_MEMORY:
            from rngbattery_builtin.readers import large_json

            return _sheets_in(large_json.outline(file), (), large_json.items_in(file))
        file.seek(0)
        data = file.read()
        documents = _documents(data.decode(json.detect_encoding(data), "replace"))
        return _sheets_in(documents, (), _held_items)


class JsonLines(Reader):
    name = "jsonl"
    description = "JSON Lines: a record on each line; --column names a key"
    seeks = False

    def recognizes(self, head: bytes) -> bool:
        return re.match(r'(?:[^\n]*\}\s*\n)?\{ *"[^\n]*\} *\r?\n\s*\{', _start(head)) is not None

    def sheets(self, file: BinaryIO) -> Iterator[Sheet]:
        head = file.peek(4) if isinstance(file, io.BufferedReader) else b""
        lines = io.TextIOWrapper(file, json.detect_encoding(head), "replace")
        notes: list[str] = []
        sheet = _sheet_of("", _records(lines, notes))
        yield sheet._replace(pieces=itertools.chain(sheet.pieces, notes))


def _documents(text: str) -> list[object]:
    """Replies that were appended to one file are as many records."""
    documents, end = [], 0
    while (start := _after_blanks(text, end)) < len(text):
        document, end = _decoder.raw_decode(text, start)
        documents.append(document)
    return documents


def _records(lines: io.TextIOWrapper, notes: list[str]) -> Iterator[object]:
    for number, line in enumerate(iter(lambda: lines.readline(_LONGEST_LINE), ""), 1):
        try:
            if not _BETWEEN.fullmatch(line):
                yield _decoder.decode(line)
        except json.JSONDecodeError as error:
            if (number > 1 and line.endswith("\n")) or len(line) == _LONGEST_LINE:
                raise ValueError(f"line {number}, column {error.colno}: {error.msg}") from None
            notes.append(f"Left out line {number}, which is cut short.")


def _held_items(path: _Path, value: object) -> Iterable[object]:
    return value.values() if isinstance(value, dict) else value  # type: ignore[return-value]


def _sheets_in(
    value: object, path: _Path, items: _Items, names: Iterable[str] = ()
) -> Iterator[Sheet]:
    name = ".".join(key for key in path if key is not None)
    # pandas writes a column as an object whose keys number the rows.
    numbered = isinstance(value, dict) and len(value) > 2 and all(map(_ROW_NUMBER.fullmatch, value))
    if isinstance(value, list) and len(value) == 1 and isinstance(value[0], dict | list):
        yield from _sheets_in(value[0], (*path, None), items)
    elif isinstance(value, list) or numbered:
        yield _sheet_of(name, iter(items(path, value)), list(names))
    elif isinstance(value, dict):
        columns = value.get("columns")
        columns = list(map(str, columns)) if isinstance(columns, list) else []
        for key, inner in value.items():
            if key != "columns" or "data" not in value:
                yield from _sheets_in(inner, (*path, key), items, columns if key == "data" else ())
    elif (
        isinstance(value, str) and len(value) >= _LONG_STRING and re.fullmatch(r"[\w+/=-]+", value)
    ):
        yield Sheet(name, [[value]], [""])


def _sheet_of(name: str, items: Iterator[object], columns: list[str] | None = None) -> Sheet:
    first = list(itertools.islice(items, _ROWS))
    pieces = itertools.chain([first], iter(lambda: list(itertools.islice(items, _ROWS)), []))
    if any(isinstance(item, dict) for item in first):
        keys = list(dict.fromkeys(key for item in first for key in _fields(item)))
        records = (map(_fields, piece) for piece in pieces)
        return Sheet(
            name, ([[f.get(key) for key in keys] for f in fields] for fields in records), keys
        )
    if any(isinstance(item, list) for item in first):
        return Sheet(name, ([_flat(item) for item in piece] for piece in pieces), columns or ())
    return Sheet(name, map(_flat, pieces), [""])


def _fields(record: object, prefix: str = "") -> dict[str, object]:
    """A record's cells by their keys. An array in it is one cell that holds several values."""
    if not isinstance(record, dict):
        record = {"": record}
    fields: dict[str, object] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            fields |= _fields(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            fields[prefix + key] = " ".join(map(str, _flat(value)))
        else:
            fields[prefix + key] = "null" if value is None else value
    return fields


def _flat(value: object) -> list[object]:
    if not isinstance(value, list):
        return ["null" if value is None else value]
    if not {list, type(None)} & set(map(type, value)):
        return value
    return [cell for item in value for cell in _flat(item)]
