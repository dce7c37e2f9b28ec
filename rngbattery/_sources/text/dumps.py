"""A hex dump, read as the raw file that it spells."""

import dataclasses

import numpy as np

from rngbattery._sources import raw
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.byte_stream import ByteStream
from rngbattery._sources.numbers import Numbers
from rngbattery._sources.sniffing import HEAD_BYTES

_WIDTHS = (8, 16, 32, 64)


class _DumpedFile:
    def __init__(self, dumped: Numbers) -> None:
        self._dumped = dumped

    def read(self, count: int) -> memoryview:
        return np.ascontiguousarray(self._dumped.read(count)).data


class DumpNumbers(raw.RawNumbers):
    """`dumped` gives the bytes. Without margins they may also be numbers, printed end to end."""

    def __init__(self, dumped: Numbers, options: ReadOptions, margins: bool) -> None:
        stream = ByteStream(
            _DumpedFile(dumped),
            dumped.name,
            finite=dumped.finite,
            repeatable=dumped.repeatable,
            owned=(dumped,),
        )
        head = stream.peek(HEAD_BYTES)
        if options.bits and not margins:
            width = _printed_width(head, options.bits)
            super().__init__(stream, raw.RAW_FORMATS[f"u{width}be"])
            self.form = f"{dumped.form}, as numbers of {width // 4} hex digits"
        else:
            guess = _guess(head, options, margins)
            super().__init__(stream, raw.RAW_FORMATS[guess.format], guess.notes)
            self.form = f"{dumped.form}, as {self.form}"
        self._dumped = dumped

    def notes(self) -> list[str]:
        return [*self._dumped.notes(), *super().notes()]


def _printed_width(head: bytes, bits: int) -> int:
    """The narrowest word for `bits`, unless leading zeros show a wider one, as %08x of 15 bits."""
    if bits in _WIDTHS:
        return bits
    shown = raw.padded_big_endian(head)
    return max(next((w for w in _WIDTHS if w > bits), 64), int(shown[1:]) if shown else 0)


def _guess(head: bytes, options: ReadOptions, margins: bool) -> raw.Guess:
    guess = raw.guess_format(head, options) or raw.Guess("u8")
    if not guess.other:
        return guess
    # --format would apply to the hex digits themselves.
    if guess.other.startswith("u") and not margins:
        digits = int(guess.other[1:].removesuffix("be")) // 4
        advice = f"If these are numbers of {digits} hex digits with unused top bits, give --bits."
    else:
        advice = f"The bytes look like {guess.other}: to read them so, save them as a raw file."
    return dataclasses.replace(guess, notes=(advice,))
