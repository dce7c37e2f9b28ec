"""A JSON document that is too large for memory: one pass outlines it, another streams an array."""

import codecs
import json
from collections.abc import Callable, Iterator
from typing import BinaryIO

import ijson

_MOST_ITEMS = 400  # Keys and values count alike.
_DEPTHS = {"start_array": 1, "start_map": 1, "end_array": -1, "end_map": -1}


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


def outline(file: BinaryIO) -> list[object]:
    """The documents in the file, with only the first items of each array and object."""
    events = ijson.basic_parse(_Cursor(file), multiple_values=True)

    def items_until(closing: str) -> list[object]:
        items: list[object] = []
        for event, value in events:
            if event == closing:
                break
            if event == "start_array":
                value = items_until("end_array")
            elif event == "start_map":
                inner = items_until("end_map")
                value = dict(zip(inner[::2], inner[1::2], strict=True))
            items.append(value)
            if len(items) == _MOST_ITEMS:
                _skip_to_the_end(events if closing else iter(()))
                break
        return items

    return items_until("")


def _skip_to_the_end(events: Iterator[tuple[str, object]]) -> None:
    depth = 1
    for event, _ in events:
        if event in _DEPTHS and not (depth := depth + _DEPTHS[event]):
            return


def items_in(file: BinaryIO) -> Callable[[tuple[str | None, ...], object], Iterator[object]]:
    """For an array or object of the outline, and its path: all of its items."""

    def items(path: tuple[str | None, ...], outlined: object) -> Iterator[object]:
        keys = ["item" if key is None else key for key in path]
        if isinstance(outlined, dict):
            return (value for _, value in ijson.kvitems(_Cursor(file), ".".join(keys[1:])))
        return ijson.items(_Cursor(file), ".".join([*keys, "item"][1:]), multiple_values=True)

    return items
