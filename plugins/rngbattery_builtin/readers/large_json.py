"""A JSON document that is too large for memory: one pass outlines it, another streams an array."""

import codecs
import json
from collections.abc import Callable, Iterator
from typing import BinaryIO

import ijson


class _Cursor:
    """One pass over the file in UTF-8, which other passes do not disturb."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._position = file, 0
        file.seek(0)
        self._decoder = codecs.getincrementaldecoder(json.detect_encoding(file.read(4)))("replace")

    def read(self, count: int) -> bytes:
        self._file.seek(self._position)
        data = self._file.read(count)
        self._position += len(data)
        return self._decoder.decode(data).encode()


def outline(file: BinaryIO, most_items: int) -> object:
    """The document, with only the first items of each array and object."""
    events = ijson.basic_parse(_Cursor(file))

    def value_from(event: str, value: object) -> object:
        if event == "start_array":
            items: list[object] = []
            while len(items) < most_items and (inner := next(events))[0] != "end_array":
                items.append(value_from(*inner))
            return _closed(items, len(items) == most_items, events)
        if event == "start_map":
            fields: dict[object, object] = {}
            while len(fields) < most_items and (key := next(events))[0] != "end_map":
                fields[key[1]] = value_from(*next(events))
            return _closed(fields, len(fields) == most_items, events)
        return value

    return value_from(*next(events))


def _closed(container: object, is_open: bool, events: Iterator[tuple[str, object]]) -> object:
    steps = {"start_array": 1, "start_map": 1, "end_array": -1, "end_map": -1}
    depth = int(is_open)
    for event, _ in events if is_open else ():
        if event in steps and not (depth := depth + steps[event]):
            break
    return container


def items_in(file: BinaryIO) -> Callable[[tuple[str | None, ...], object], Iterator[object]]:
    def items(path: tuple[str | None, ...], outlined: object) -> Iterator[object]:
        keys = ["item" if key is None else key for key in path]
        if isinstance(outlined, dict):
            return (value for _, value in ijson.kvitems(_Cursor(file), ".".join(keys)))
        return ijson.items(_Cursor(file), ".".join([*keys, "item"]))

    return items
