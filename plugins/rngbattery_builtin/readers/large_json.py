"""A JSON document that is too large for memory: one pass outlines it, another streams an array."""

import codecs
import itertools
import json
from collections.abc import Callable, Iterator
from typing import BinaryIO

import ijson

_MOST_ITEMS = 400  # Keys and values count alike.
_NUMERIC, _FEWEST_BYTES = b"0123456789+-.eE, \t\r\n", 1000
_TO_BLANKS = bytes.maketrans(b"\t\r\n", b"   ")
_MARK = "\uffff"  # No character of any text.
_DEPTHS = {"start_array": 1, "start_map": 1, "end_array": -1, "end_map": -1}


class _Cursor:
    """One pass over the file in UTF-8, which other passes do not disturb.

    With `bundles`, a read that finds only numbers gives them as one marked string. The parser then
    has one item to make in place of thousands.
    """

    def __init__(self, file: BinaryIO, bundles: bool = False) -> None:
        self._file, self._position, self._bundles = file, 0, bundles
        file.seek(0)
        self._decoder = codecs.getincrementaldecoder(json.detect_encoding(file.read(4)))("replace")

    def read(self, count: int) -> bytes:
        self._file.seek(self._position)
        data = self._file.read(count)
        self._position += len(data)
        data = self._decoder.decode(data).encode()
        first, last = data.find(b",") + 1, data.rfind(b",")
        if not self._bundles or last - first < _FEWEST_BYTES or data.translate(None, _NUMERIC):
            return data
        bundle = data[first:last].translate(_TO_BLANKS)
        return b'%s"%s%s"%s' % (data[:first], _MARK.encode(), bundle, data[last:])


def outline(file: BinaryIO) -> list[object]:
    """The documents in the file, with only the first items of each array and object."""
    events = ijson.basic_parse(_Cursor(file, bundles=True), multiple_values=True)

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
        is_flat = isinstance(outlined, list) and not {list, dict} & set(map(type, outlined))
        prefix = ".".join([*keys, "item"][1:])
        found = ijson.items(_Cursor(file, is_flat), prefix, multiple_values=True)
        return itertools.chain.from_iterable(map(_unbundled, found)) if is_flat else found

    return items


def _unbundled(item: object) -> list[object]:
    if isinstance(item, str) and item.startswith(_MARK):
        return [cell.strip() or None for cell in item[1:].split(",")]
    return [item]
