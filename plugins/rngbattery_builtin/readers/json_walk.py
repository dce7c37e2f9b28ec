"""JSON of any size in little memory: its outer levels are walked, and `json` decodes the rest.

Numbers are passed on as they are spelled, so that long integers and printed precision survive.
"""

import copy
import io
import json
import re
from collections.abc import Iterator
from typing import BinaryIO

from rngbattery.plugin import KIB, MIB, format_bytes

# A pasted reply may have a fence, a comment or the server's headers.
BETWEEN = re.compile(r"(?:\s|(?:```|//|#).*|HTTP/\d.*(?:\n[\w-]+:.*)*)*+")
DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)

_LARGEST_ITEM = 2 * MIB  # An array's larger items are walked in their turn.
_LONGEST_STRING = 64 * MIB
_READ, _FIRST_BATCH, _LARGEST_BATCH = 16 * KIB, 2 * KIB, 128 * KIB
DEEPEST = 64
_BLANKS = re.compile(r"\s*")
_LAST_OF_AN_ITEM = {"[": "],", "{": "},", '"': '",'}


class _Cursor:
    """A place in the text. Copies move independently, and share what they learn of its shape."""

    def __init__(self, file: BinaryIO) -> None:
        encoding = json.detect_encoding(file.read(4))
        file.seek(0)
        self._text = io.TextIOWrapper(file, encoding, "replace", newline="")
        self._resume = self._text.tell()
        self._held, self._index, self._dropped, self._ended = "", 0, 0, False
        self._ends: dict[int, _Cursor] = {}  # Of long containers, by where they begin.

    @property
    def position(self) -> int:
        return self._dropped + self._index

    def _hold(self, count: int) -> None:
        if len(self._held) - self._index < count and not self._ended:
            self._text.seek(self._resume)
            more = self._text.read(count + _READ)
            self._resume, self._ended = self._text.tell(), len(more) < count + _READ
            self._held, self._dropped = self._held[self._index :] + more, self.position
            self._index = 0

    def peek(self, skipping: re.Pattern[str] = _BLANKS) -> str:
        """The next character that counts, or none at the end."""
        while True:
            self._hold(_READ // 2)
            found = skipping.match(self._held, self._index)
            self._index = found.end() if found else self._index
            if self._index < len(self._held) or self._ended:
                return self._held[self._index : self._index + 1]

    def take(self, *allowed: str) -> str:
        if (mark := self.peek()) not in allowed:
            raise self._error(f"Expecting {' or '.join(map(repr, allowed))}", self._index)
        self._index += 1
        return mark

    def _error(self, complaint: str, index: int) -> ValueError:
        return ValueError(
            f"{complaint.removesuffix(' at')} at character {self._dropped + index + 1:,}"
        )

    def value(self, depth: int, whole: bool) -> object:
        """The next value. An array or an object is a `Container`, unless `whole` and small."""
        is_container = self.peek() in ("[", "{")
        size, most = _READ // 2, (_LARGEST_ITEM * whole if is_container else _LONGEST_STRING)
        while size <= most:
            self._hold(size)
            try:
                value, end = DECODER.raw_decode(self._held, self._index)
            except json.JSONDecodeError as error:
                if self._ended or not (is_container or error.msg.startswith("Unterminated")):
                    raise self._error(error.msg, error.pos) from None
                size *= 2
            else:
                self._index = end
                return value
        if not is_container:
            raise ValueError(f"a string may have {format_bytes(_LONGEST_STRING)}")
        return self._container(depth)

    def _container(self, depth: int) -> "Container":
        if depth > DEEPEST:
            raise RecursionError
        container, start = Container(copy.copy(self), depth), self.position
        if start in self._ends:
            vars(self).update(vars(self._ends[start]))
        else:
            for _ in container.walk(self, whole=True):
                pass
            if self.position - start > _LARGEST_ITEM:
                self._ends[start] = copy.copy(self)
        return container

    def batch(self, size: int) -> list[object]:
        """Items of an array from about `size` characters, or none if no end of one was found."""
        last = _LAST_OF_AN_ITEM.get(self.peek(), ",")
        self._hold(size)
        cut = self._held.rfind(last, self._index, self._index + size)
        text = f"[{self._held[self._index : cut + len(last) - 1]}]" if cut > self._index else "[]"
        try:  # It is valid only if the cut is between two items, or beyond the array's end.
            items, end = DECODER.raw_decode(text)
        except json.JSONDecodeError:
            return []
        self._index += end - 2 if items else 0
        return items


class Container:
    """An array or an object that is read only when it is wanted."""

    def __init__(self, start: _Cursor, depth: int) -> None:
        self._start, self._depth, self.is_object = start, depth, start.peek() == "{"

    def batches(self, whole: bool = True) -> Iterator[list]:
        """Its items, or its pairs of a key and a value, some at a time."""
        return self.walk(copy.copy(self._start), whole)

    def walk(self, cursor: _Cursor, whole: bool) -> Iterator[list]:
        closing, size, singly_until = "]}"[self.is_object], _FIRST_BATCH, 0
        cursor.take("[", "{")
        if cursor.peek() == closing:
            cursor.take(closing)
            return
        while True:
            if self.is_object:
                key = cursor.value(0, whole) if cursor.peek() == '"' else cursor.take('"')
                cursor.take(":")
                yield [(key, cursor.value(self._depth + 1, whole))]
            elif whole and cursor.position >= singly_until and (items := cursor.batch(size)):
                size = min(2 * size, _LARGEST_BATCH)
                yield items
            else:
                if cursor.position >= singly_until:
                    singly_until = cursor.position + size
                yield [cursor.value(self._depth + 1, whole)]
            if cursor.take(",", closing) == closing:
                return


class Documents:
    """All that a file holds, as if it were an array. Replies may have been appended to one file."""

    is_object = False

    def __init__(self, file: BinaryIO) -> None:
        self._start = _Cursor(file)

    def batches(self, whole: bool = True) -> Iterator[list]:
        cursor = copy.copy(self._start)
        while cursor.peek(BETWEEN):
            yield [cursor.value(0, whole)]
