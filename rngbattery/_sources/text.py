"""The numbers of a text: its cells, put through their spelling."""

import collections
from collections.abc import Iterator, Sequence

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.cells.cleaning import Cleaning
from rngbattery._sources.cells.spans import LINE, BadLine
from rngbattery._sources.container.byte_input import ByteInput, PieceFile
from rngbattery._sources.container.decoding import Text
from rngbattery._sources.container.dumps import find_dump
from rngbattery._sources.container.raw import spelled_raw
from rngbattery._sources.numbers import Numbers, PiecewiseNumbers, takes_text
from rngbattery._sources.spelling.choosing import reconsidered
from rngbattery._sources.spelling.runs import HexString
from rngbattery._sources.tables.layout import Layout, find_layout
from rngbattery._sources.tables.scanning import Scanner
from rngbattery._sources.tally_text import Tallied


def text_numbers(
    content: ByteInput,
    encoding: str,
    options: ReadOptions,
    form: str = "",
    names: Sequence[str] = (),
) -> Numbers:
    """`form` and `names` are given for a table that came out of another container."""
    text = Text(content, encoding)
    may_be_dump = not (form or options.columns or takes_text(options.law))
    numbers: Numbers
    clean = Cleaning(content.remarks)
    if may_be_dump and options.format != "chars" and (dump := find_dump(clean(text.sample))):
        numbers = _as_raw(content, dump.bytes_of(text, clean), options, f"{dump}")
    else:
        layout = find_layout(content.name, text.sample, options, content.remarks, names)
        numbers = spelled = (
            Tallied(text, layout) if layout.tally else _SpelledNumbers(text, layout, options)
        )
        if layout.spelling.gives_bytes and not layout.tally:
            pieces = iter(lambda: spelled.read(2**18).tobytes(), b"")
            numbers = _as_raw(
                content, pieces, options, spelled.form, isinstance(layout.spelling, HexString)
            )
    numbers.form = f"{form or text.form}: {numbers.form}"
    return numbers


def _as_raw(
    content: ByteInput, data: Iterator[bytes], options: ReadOptions, form: str, is_hex: bool = False
) -> Numbers:
    numbers = spelled_raw(content.derived(PieceFile(data)), options, may_be_numbers=is_hex)
    numbers.form = f"{form}, as {numbers.form}"
    return numbers


class _SpelledNumbers(PiecewiseNumbers):
    def __init__(self, text: Text, layout: Layout, options: ReadOptions) -> None:
        super().__init__(text.content)
        self._layout, self._options = layout, options
        self._cells = iter(Scanner(text, layout))
        self._lines: collections.deque[tuple[int, np.ndarray | None]] = collections.deque()
        self._scanned = 0
        self.dtype = np.dtype(np.uint8)
        self.dtype = self.peek(1).dtype
        spelling = layout.spelling
        self.printed, self.resolution = spelling.printed, spelling.resolution
        self.most_bits, self.labels = spelling.most_bits, spelling.labels
        self.row_width = None if spelling.runs_on else layout.row_width
        described = spelling.description if self._scanned else ""
        self.form = ", ".join(filter(None, [described, layout.label]))

    def next_piece(self) -> np.ndarray | None:
        try:
            cells = next(self._cells, None)
            if cells and not self._scanned:
                self._layout.spelling = reconsidered(self._layout.spelling, cells, self._options)
            values = cells and self._layout.spelling.values(cells, self.remarks)
        except BadLine as complaint:
            raise InputError(f"{self.name}, {complaint}.") from None
        if cells is None or values is None:
            if (announced := self._layout.announced) not in (None, self._scanned):
                differs = (
                    f"The header announces {announced:,} numbers; there are {self._scanned:,}."
                )
                self.remarks.note(differs)
            return None
        one_each = len(values) == len(cells.spans)
        self._lines.append((self._scanned, cells.spans[:, LINE].copy() if one_each else None))
        self._scanned += len(values)
        return values

    def read(self, count: int) -> np.ndarray:
        while len(self._lines) > 1 and self._lines[1][0] <= self.position:
            self._lines.popleft()
        return super().read(count)

    def locate(self, index: int) -> str:
        first, lines = next(piece for piece in reversed(self._lines) if piece[0] <= index)
        return super().locate(index) if lines is None else f"line {lines[index - first]}"
