"""Choosing how to read a text."""

import re

from rngbattery._basics.errors import InputError, UsageError
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.byte_stream import ByteStream
from rngbattery._sources.numbers import Numbers, is_continuous
from rngbattery._sources.text import decoding
from rngbattery._sources.text.dumps import DumpNumbers
from rngbattery._sources.text.layout import Layout, find_layout
from rngbattery._sources.text.rows import Row
from rngbattery._sources.text.scanners import DigitNumbers, TokenNumbers, quoted

_DUMP_WITH_MARGINS = re.compile(r"\s*0{7,}(?:: [0-9a-f]{2}|  [0-9a-f]{2} )")  # xxd, hexdump -C.
_ENCODINGS = {"utf-8": "", "cp1252": "8-bit "}
_ENOUGH_CELLS = 16  # For all to be spelled alike beyond chance.


def text_numbers(stream: ByteStream, encoding: str, options: ReadOptions) -> Numbers:
    chunks = decoding.Chunks(stream, encoding)
    sample = decoding.with_plain_comments(chunks.read(decoding.SAMPLE_BYTES)).decode()
    numbers: Numbers
    if _DUMP_WITH_MARGINS.match(sample) and options.format != "bits" and options.column is None:
        dumped = DigitNumbers(chunks, sample.encode(), 1, [], 16, margins=True)
        numbers = DumpNumbers(dumped, options, margins=True)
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
    base = _digit_base(layout, options)
    if base == 2 and options.format != "bits" and _are_unpadded_binary(layout.cells):
        raise InputError(
            f"{name} is ambiguous: its runs of 0s and 1s differ in length and begin with 1, like "
            "binary numbers without their leading zeros. Joined, they would have too many 1s. "
            "Pad them to one width or write 0b before each; to join them as they are, "
            "give --format bits."
        )
    if base:
        digits = DigitNumbers(chunks, start, layout.line, notes, base, margins=False)
        return digits if base == 2 else DumpNumbers(digits, options, margins=False)
    numbers = TokenNumbers(chunks, start, layout, notes, as_floats=is_continuous(options.law))
    numbers.most_bits = _padded_hex_bits(layout)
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
    if layout.notation.base == 2:
        return None
    if layout.notation.base == 16:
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


def _padded_hex_bits(layout: Layout) -> int | None:
    """The width of hex numbers that all have the same length, such as the bytes in 9e 07 79."""
    if layout.notation.base != 16 or len(layout.cells) < _ENOUGH_CELLS:
        return None
    spelled = [cell.lower().removeprefix("0x") for cell in layout.cells]
    lengths = set(map(len, spelled))
    padded = any(len(cell) > 1 and cell.startswith("0") for cell in spelled)
    return 4 * lengths.pop() if padded and len(lengths) == 1 else None


def _are_unpadded_binary(cells: list[str]) -> bool:
    """In a string of bits with ragged lines, every other line begins with 0."""
    cells = cells[:-1]  # The last line of any string may be short.
    runs = [cell for cell in cells if len(cell) > 1]
    return (
        len(runs) >= _ENOUGH_CELLS
        and len(set(map(len, cells))) > 1
        and all(run.startswith("1") for run in runs)
        and any("0" in run for run in runs)
    )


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
