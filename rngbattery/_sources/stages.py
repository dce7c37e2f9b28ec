"""From bytes to their numbers: the container, then the cells, then their spelling."""

from collections.abc import Mapping

from rngbattery._basics.errors import (
    InputError,
    UsageError,
    suggestion,
)
from rngbattery._model.components.reader import Reader
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.container import sniffing, unpacking
from rngbattery._sources.container.byte_input import ByteInput
from rngbattery._sources.container.damage import DAMAGE_BYTES, damage_in
from rngbattery._sources.container.npy import is_npy
from rngbattery._sources.container.raw import RAW_FORMATS, RawNumbers, guess_raw
from rngbattery._sources.container.reader_calls import reader_for, sheets_in
from rngbattery._sources.container.signatures import refusal_by_name
from rngbattery._sources.container.sniffing import HEAD_BYTES
from rngbattery._sources.numbers import Numbers
from rngbattery._sources.remarks import quoted

# The stages for text and tables are imported where needed, so that a raw file starts sooner.

Readers = Mapping[str, type[Reader]]

TEXT_FORMATS = ("text", "bits", "binary", "octal", "hex", "base64", "chars")

_MOST_PACKINGS = 8


def check_format(name: str | None, readers: Readers) -> None:
    others = [*TEXT_FORMATS, "npy", *readers]
    if name is not None and name not in (*RAW_FORMATS, *others):
        raise UsageError(
            f"there is no format {name!r}.{suggestion(str(name), [*RAW_FORMATS, *others])} "
            "The formats are u8, u16, u32, u64, i8 to i64, f32 and f64 (add 'be' for big-endian), "
            f"{', '.join(others)}."
        )


def numbers_in(content: ByteInput, options: ReadOptions) -> Numbers:
    content, packings = _unpacked(content, options)
    numbers = _in_container(content, options) if content.peek(1) else None
    if content.wait_limit.exhausted and not (numbers and len(numbers.peek(1))):
        raise content.wait_limit.refusal(content.name)
    if numbers is None:
        raise InputError(f"{content.name} is empty")
    numbers.form = "".join(f"{packing}-compressed " for packing in packings) + numbers.form
    return numbers


def _unpacked(content: ByteInput, options: ReadOptions) -> tuple[ByteInput, list[str]]:
    packings: list[str] = []
    packing = unpacking.packing_by_name(content.name, content.peek(8))
    while True:
        if packing is None and options.format not in RAW_FORMATS:
            packing = unpacking.packing_by_content(content.peek(HEAD_BYTES))
        if packing is None:
            return content, packings
        if len(packings) == _MOST_PACKINGS:
            raise InputError(
                f"{content.name} is compressed more than {_MOST_PACKINGS} times. Unpack it first."
            )
        content, packings, packing = (
            unpacking.unpacked(content, packing),
            [*packings, packing],
            None,
        )


def _in_container(content: ByteInput, options: ReadOptions) -> Numbers:
    head, declared, readers = content.peek(HEAD_BYTES), options.format, options.readers
    if declared in RAW_FORMATS:
        if kind := _apparent_kind(head, readers):
            warning = f"The data looks like {kind}, but --format says raw binary."
            content.remarks.note(warning)
            content.remarks.misreadings.append(warning)
        return _raw(content, options)
    if declared == "npy" or (declared is None and is_npy(head)):
        from rngbattery._sources.sheet_numbers import npy_numbers

        return npy_numbers(content, options)
    named = readers.get(declared or "")
    if reader := named() if named else reader_for(head, readers.values()):
        from rngbattery._sources.sheet_numbers import container_numbers

        return container_numbers(sheets_in(content, reader), content, options, reader.name)
    if refusal := refusal_by_name(head):
        raise InputError(f"{content.name} {refusal}")
    encoding = sniffing.text_encoding(head)
    are_samples = options.raw and sniffing.may_be_samples(content.name, head)
    if declared is None and (encoding is None or are_samples or sniffing.banner_of(head)):
        return _raw(content, options)
    from rngbattery._sources.text import text_numbers

    return text_numbers(content, encoding or "utf-8", options)


def _apparent_kind(head: bytes, readers: Readers) -> str | None:
    if reader := reader_for(head, readers.values()):
        return reader.name
    is_text = len(head) >= 256 and sniffing.text_encoding(head) and not sniffing.banner_of(head)
    return unpacking.packing_by_content(head) or (
        ".npy" if is_npy(head) else "text" if is_text else None
    )


def _raw(content: ByteInput, options: ReadOptions) -> Numbers:
    if options.columns:
        raise UsageError(f"--column needs a table, and {content.name} is read as raw binary")
    every_byte = options.raw and options.format
    if not every_byte and (banner := sniffing.banner_of(content.peek(HEAD_BYTES))):
        shown = quoted(content.read(len(banner)).decode().strip("=~ \t\r\n"))
        content.remarks.note(f"Left out {len(banner):,} bytes of text before the data ({shown}).")
    if damage := damage_in(content.peek(DAMAGE_BYTES if content.finite else HEAD_BYTES)):
        content.remarks.note(damage)
        content.remarks.misreadings.append(damage)
    if options.format:
        return RawNumbers(content, RAW_FORMATS[options.format])
    return guess_raw(content, options)
