"""From a stream of bytes to its numbers."""

import bz2
import gzip
import lzma
from collections.abc import Callable
from typing import Any

from rngbattery._basics.errors import InputError, UsageError, suggestion
from rngbattery._sources import sniffing
from rngbattery._sources.arrays import NpyNumbers
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.byte_stream import ByteStream
from rngbattery._sources.numbers import Numbers
from rngbattery._sources.raw import RAW_FORMATS, RawNumbers, guess_raw

TEXT_FORMATS = ("text", "bits", "hex")

_UNPACKERS: dict[str, Callable[[Any], Any]] = {"gzip": gzip.open, "bz2": bz2.open, "xz": lzma.open}


def check_format(name: str | None) -> None:
    known = [*RAW_FORMATS, *TEXT_FORMATS, "npy"]
    if name is not None and name not in known:
        raise UsageError(
            f"there is no format {name!r}.{suggestion(str(name), known)} The formats are u8, u16, "
            "u32, u64, i8 to i64, f32 and f64 (add 'be' for big-endian), bits, hex, text and npy."
        )


def numbers_in(stream: ByteStream, options: ReadOptions) -> Numbers:
    declared_raw = options.format in RAW_FORMATS
    packing = sniffing.packing_by_name(stream.name, stream.peek(8))
    if packing is None and not declared_raw:
        packing = sniffing.packing_by_content(stream.peek(sniffing.HEAD_BYTES))
    if packing is not None:
        stream = _unpacked(stream, packing)
    if not stream.peek(1):
        raise InputError(f"{stream.name} is empty")
    numbers = _declared_raw(stream, options) if declared_raw else _recognized(stream, options)
    if options.column is not None and isinstance(numbers, RawNumbers):
        raise UsageError(f"--column needs a table, and {stream.name} is read as raw binary")
    if packing is not None:
        numbers.form = f"{packing}-compressed {numbers.form}"
    return numbers


def _unpacked(packed: ByteStream, packing: str) -> ByteStream:
    # Only the file underneath needs closing, and a worker may be blocked inside the unpacker.
    stream = ByteStream(
        _UNPACKERS[packing](packed),
        packed.name,
        finite=packed.finite,
        repeatable=packed.repeatable,
        owned=(packed,),
    )
    stream.packing = packing
    return stream


def _declared_raw(stream: ByteStream, options: ReadOptions) -> Numbers:
    """The flag decides. A note warns if the bytes look like something else."""
    assert options.format is not None
    head = stream.peek(256)
    kind = sniffing.packing_by_content(head) or (".npy" if sniffing.is_npy(head) else None)
    if kind is None and len(head) == 256 and sniffing.text_encoding(head):
        kind = "text"
    notes = () if kind is None else (f"The data looks like {kind}, but --format says raw binary.",)
    return RawNumbers(stream, RAW_FORMATS[options.format], notes)


def _recognized(stream: ByteStream, options: ReadOptions) -> Numbers:
    head = stream.peek(sniffing.HEAD_BYTES)
    if options.format == "npy" or (options.format is None and sniffing.is_npy(head)):
        return NpyNumbers(stream, options.column)
    if kind := sniffing.unreadable_kind(stream.name, head):
        raise InputError(
            f"{stream.name} is {kind}. Unpack it, or save the numbers as CSV, .npy or raw binary. "
            "To test its bytes as they are, give --format u32."
        )
    encoding = sniffing.text_encoding(head)
    if encoding is None and options.format is None:
        return guess_raw(stream, head, options)
    from rngbattery._sources.text.reader import text_numbers

    return text_numbers(stream, encoding or "utf-8", options)
