"""Choosing how to read a text."""

import re

from rngbattery._errors import InputError, UsageError
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.byte_stream import ByteStream
from rngbattery._sources.numbers import Numbers, is_continuous
from rngbattery._sources.text import decoding
from rngbattery._sources.text.layout import Layout, find_layout
from rngbattery._sources.text.rows import Row
from rngbattery._sources.text.scanners import DigitNumbers, TokenNumbers, quoted

_DUMP_WITH_MARGINS = re.compile(r"\s*0{7,}(?:: [0-9a-f]{2}|  [0-9a-f]{2} )")  # xxd, hexdump -C.
_ENCODINGS = {"utf-8": "", "cp1252": "8-bit "}


def text_numbers(stream: ByteStream, encoding: str, options: ReadOptions) -> Numbers:
    chunks = decoding.Chunks(stream, encoding)
    sample = decoding.with_plain_comments(chunks.read(decoding.SAMPLE_BYTES)).decode()
    numbers: Numbers
    if _DUMP_WITH_MARGINS.match(sample) and options.format != "bits" and options.column is None:
        numbers = DigitNumbers(chunks, sample.encode(), 1, [], 16, margins=True)
    else:
        numbers = _by_layout(chunks, sample, options)
    numbers.form = _ENCODINGS.get(chunks.encoding, f"{chunks.encoding[:6].upper()} ") + numbers.form
    return numbers


def _by_layout(chunks: decoding.Chunks, sample: str, options: ReadOptions) -> Numbers:
    name = chunks.stream.name
    layout = find_layout(name, sample, chunks.ended, options)
    start = sample[layout.offset :].encode()
    declared = _dieharder_fields(layout.heading)
    if declared.get("type", "d") not in ("d", "b", "x"):
        raise InputError(f"{name} is a dieharder file of type {declared['type']}: only d is read")
    notes = _heading_notes(layout.heading) if "type" not in declared else []
    if base := _digit_base(layout, options):
        return DigitNumbers(chunks, start, layout.line, notes, base, margins=False)
    numbers = TokenNumbers(chunks, start, layout, notes, as_floats=is_continuous(options.law))
    if "type" in declared:
        numbers.form += " under a dieharder header"
        count = declared.get("count", "")
        numbers.announced = int(count) if re.fullmatch(r"[0-9]{1,20}", count) else None
    return numbers


def _digit_base(layout: Layout, options: ReadOptions) -> int | None:
    """2 or 16 if each digit counts by itself, and not as a part of a number."""
    longest = max(map(len, layout.cells), default=0)
    if layout.column is not None:
        if options.format == "bits" and longest > 1:
            raise UsageError("--format bits reads a whole text, not one column of a table")
        return None
    if options.format == "bits":
        return 2
    if layout.notation.hexadecimal:
        words = all(re.fullmatch(r"(?:0[xX])?\w{,16}", cell) for cell in layout.cells)
        return None if words else 16
    digits = "".join(layout.cells)
    others = len(digits) - digits.count("0") - digits.count("1")
    if not digits or others > (len(digits) // 100 if longest > 1 else 0):
        return None
    decimal_spelling = longest <= 20 and not any(re.match(r"0\d", cell) for cell in layout.cells)
    if decimal_spelling and (
        longest == 1 or options.format == "text" or len(set(layout.cells)) < 4
    ):
        return None
    return 2


def _dieharder_fields(heading: list[Row]) -> dict[str, str]:
    matches = [re.fullmatch(r"\s*(type|count|numbit):\s*(\w+)\s*", row.text) for row in heading]
    fields = {match[1]: match[2] for match in matches if match}
    return fields if len(fields.get("type", "")) == 1 and all(matches) else {}


def _heading_notes(heading: list[Row]) -> list[str]:
    if not heading:
        return []
    first, last = heading[0], heading[-1]
    shown = quoted(first.text.strip())
    if first is last:
        return [f"Line {first.line} ({shown}) is read as a heading."]
    return [f"Lines {first.line} ({shown}) to {last.line} are read as a heading."]
