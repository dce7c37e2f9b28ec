"""JSON and JSON Lines. Each array is a sheet, named by its keys, as in result.random.data."""

import io
import itertools
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO

from rngbattery.plugin import MIB, Reader, Sheet, format_bytes
from rngbattery_builtin.readers.json_walk import BETWEEN, DECODER, DEEPEST, Container, Documents

_LONGEST_LINE = 8 * MIB
_ROWS, _CELLS = 2000, 100_000  # In a piece.
_LONG_STRING = 32
_MANY_KEYS = 200
_MOST_TALLIED = 300
_ROW_NUMBER = re.compile("0|[1-9][0-9]*")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[T ].*)?")

_Lazy = Container | Documents


def _start(head: bytes) -> str:
    text = head.decode(json.detect_encoding(head), "replace")
    return BETWEEN.sub("", text, 1)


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
            return BETWEEN.fullmatch(text, DECODER.raw_decode(text)[1]) is not None
        except json.JSONDecodeError as error:  # The head may end anywhere.
            return error.pos > len(text) - 30 or "string" in error.msg
        except RecursionError:
            return True

    def sheets(self, file: BinaryIO) -> Iterator[Sheet]:
        return _within_depth(_sheets_in(Documents(file), ""))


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
        sheet = _sheet_of("", ([record] for record in _records(lines, notes)))
        yield sheet._replace(pieces=itertools.chain(sheet.pieces, notes))


def _within_depth(sheets: Iterator[Sheet]) -> Iterator[Sheet]:
    try:
        yield from sheets
    except RecursionError:
        raise ValueError(f"its arrays and objects may be nested {DEEPEST} deep") from None


def _records(lines: io.TextIOWrapper, notes: list[str]) -> Iterator[object]:
    for number, line in enumerate(iter(lambda: lines.readline(_LONGEST_LINE), ""), 1):
        try:
            if not BETWEEN.fullmatch(line):
                yield DECODER.decode(line)
        except json.JSONDecodeError as error:
            if len(line) == _LONGEST_LINE:
                raise ValueError(
                    f"line {number}: a line may have {format_bytes(_LONGEST_LINE)}"
                ) from None
            if number > 1 and line.endswith("\n"):
                raise ValueError(f"line {number}, column {error.colno}: {error.msg}") from None
            notes.append(f"Left out line {number}, which is cut short.")


def _entries(container: _Lazy, whole: bool = True) -> Iterator:
    return itertools.chain.from_iterable(container.batches(whole))


def _sheets_in(value: object, name: str, columns: Sequence[str] = ()) -> Iterator[Sheet]:
    if not isinstance(value, _Lazy):
        is_long = isinstance(value, str) and len(value) >= _LONG_STRING
        if is_long and re.fullmatch(r"[\w+/=-]+", str(value)):
            yield Sheet(name, [[value]], [""])
    elif not value.is_object:
        first = list(itertools.islice(_entries(value, whole=False), 2))
        if len(first) == 1 and isinstance(first[0], Container):
            yield from _sheets_in(first[0], name)
        else:
            yield _sheet_of(name, value.batches(), columns)
    elif not name and (pairs := _counts_by_key(value)):
        yield Sheet(name, [pairs], ["", "value"])
    elif _has_rows_for_keys(value):
        yield _sheet_of(name, ([item] for _, item in _entries(value)))
    else:
        yield from _sheets_by_key(list(_entries(value, whole=False)), name)


def _sheets_by_key(pairs: list[tuple[str, object]], outer: str) -> Iterator[Sheet]:
    """pandas may write the names of a table under "columns", and its rows under "data"."""
    names = dict(pairs).get("columns") if "data" in dict(pairs) else None
    columns = list(map(str, _entries(names))) if isinstance(names, Container) else []
    for key, inner in pairs:
        if names is None or inner is not names:
            name = f"{outer}.{key}" if outer else key
            yield from _sheets_in(inner, name, columns if key == "data" else ())


def _counts_by_key(container: _Lazy) -> list[tuple[str, object]]:
    """A few keys with whole numbers, and nothing else, may be a tally. So the keys are kept."""
    pairs = list(itertools.islice(_entries(container, whole=False), _MOST_TALLIED + 1))
    are_counts = all(isinstance(value, str) and value.isdigit() for _, value in pairs)
    return pairs if are_counts and 1 < len(pairs) <= _MOST_TALLIED else []


def _has_rows_for_keys(container: _Lazy) -> bool:
    """Whether the keys number or date the rows of one table, and do not name its parts."""
    pairs = list(itertools.islice(_entries(container, whole=False), _MANY_KEYS))
    keys = [key for key, _ in pairs]
    if len(keys) <= 2 or all(map(_ROW_NUMBER.fullmatch, keys)):
        return len(keys) > 2
    is_serial = len(keys) > 20 and len({re.sub(r"\d+", "", key) for key in keys}) == 1
    if not (is_serial or all(map(_DATE.fullmatch, keys)) or len(keys) == _MANY_KEYS):
        return False
    longest = max(len(keys), 20)  # Longer lists are sheets of their own.
    inner = (value for _, value in pairs if isinstance(value, Container))
    lengths = [len(list(itertools.islice(_entries(value), longest + 1))) for value in inner]
    return max(lengths, default=0) <= longest and (is_serial or len(lengths) in (0, len(keys)))


def _sheet_of(name: str, batches: Iterable[list], columns: Sequence[str] = ()) -> Sheet:
    pieces = _gathered(batches)
    first = next(pieces, [])
    pieces, kinds = itertools.chain([first], pieces), set(map(type, first))
    if dict in kinds:
        keys = list(dict.fromkeys(key for item in first for key in _fields(item)))
        return Sheet(name, _rows_of_records(pieces, keys), keys)
    if list in kinds:
        return Sheet(name, ([_flat(item) for item in piece] for piece in pieces), columns)
    return Sheet(name, map(_flat, pieces), [""])


def _gathered(batches: Iterable[list]) -> Iterator[list]:
    """The items in pieces of a moderate size. One that is a very long array gives its own."""
    piece: list[object] = []
    cells = 0
    for batch in batches:
        if isinstance(large := batch[0], Container):
            if large.is_object:
                raise ValueError("a record among others may have 2 MiB")
            yield from filter(None, [piece])
            yield from _gathered(large.batches())
            piece, cells = [], 0
            continue
        piece += batch
        cells += len(batch) * _cells_in(batch[0])
        if len(piece) >= _ROWS or cells >= _CELLS:
            yield piece
            piece, cells = [], 0
    yield from filter(None, [piece])


def _cells_in(item: object) -> int:
    if isinstance(item, dict):
        return sum(map(_cells_in, item.values()))
    return len(item) * _cells_in(item[0]) if isinstance(item, list) and item else 1


def _rows_of_records(pieces: Iterable[list], keys: list[str]) -> Iterator[Sequence[object]]:
    known = set(keys)
    for piece in pieces:
        records = list(map(_fields, piece))
        if later := {key for fields in records for key in fields} - known:
            if known == set(keys):
                yield f"Left out keys that the first records lack, such as {min(later)!r}."
            known |= later
        yield [[fields.get(key) for key in keys] for fields in records]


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
