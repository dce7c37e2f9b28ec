"""Text in any encoding, as chunks of UTF-8 with one kind of line break and of blank."""

import codecs
import io
from collections.abc import Iterator

from rngbattery._sources.container.byte_input import ByteInput

SAMPLE_BYTES = 2**18
CHUNK_BYTES = 2**20

_SHORT_LINE = 1024
_PLAIN_FORMS = {
    "\ufeff": "",  # Files that were joined have byte-order marks in the middle too.
    "\u200b": "",
    "\u200e": "",
    "\u00a0": " ",
    "\u2009": " ",
    "\u202f": " ",
    "\u3000": " ",
    "\u2212": "-",
    "\u2018": "'",
    "\u2019": "'",
    "\u201c": '"',
    "\u201d": '"',
}


class Text:
    """Iterating gives `sample` and then the rest. A chunk ends with a line, unless that is long."""

    def __init__(self, content: ByteInput, encoding: str) -> None:
        self.content = content
        first = content.peek(SAMPLE_BYTES)
        if encoding == "utf-8" and not first.startswith(codecs.BOM_UTF8):
            try:
                codecs.getincrementaldecoder(encoding)().decode(first)
            except UnicodeDecodeError:  # Digits are the same in every code page.
                encoding = "cp1252"
        self.encoding = encoding
        decoder = codecs.getincrementaldecoder(encoding)("replace")
        self._decoder = io.IncrementalNewlineDecoder(decoder, translate=True)
        self._waiting = b""
        self.ended = False
        self.ends_in_mid_line = False  # The last chunk gets a line break all the same.
        self.sample = self._read(SAMPLE_BYTES)

    def __iter__(self) -> Iterator[bytes]:
        yield self.sample
        while not self.ended:
            yield self._read(CHUNK_BYTES)

    @property
    def form(self) -> str:
        name = {"utf-8": "", "cp1252": "8-bit "}.get(self.encoding)
        return f"{self.encoding[:6].upper()} text" if name is None else f"{name}text"

    def _read(self, count: int) -> bytes:
        data = self.content.read(count)
        self.ended = len(data) < count
        chunk = self._waiting + self._decoded(data)
        cut = _end_of_last_line(chunk)
        if self.ended and not self.content.wait_limit.exhausted:
            chunk = chunk.rstrip(b"\x1a\0")
            self.ends_in_mid_line = not chunk.endswith(b"\n")
            return chunk + b"\n"
        self._waiting = chunk[cut:]
        return chunk[: cut or None] + b"\n" if self.ended else chunk[:cut]

    def _decoded(self, data: bytes) -> bytes:
        is_plain = self.encoding in ("utf-8", "cp1252") and self._decoder.getstate() == (b"", 0)
        if is_plain and data.isascii() and b"\r" not in data:
            return data
        text = self._decoder.decode(data, final=self.ended)
        if not text.isascii():
            for fancy, plain in _PLAIN_FORMS.items():
                text = text.replace(fancy, plain)
        return text.encode()


def _end_of_last_line(chunk: bytes) -> int:
    """In a long line, the end of its last word; and in a long word, of the chunk."""
    near = max(len(chunk) - _SHORT_LINE, 0)
    end = chunk.rfind(b"\n", near) + 1
    if end or not near:
        return end
    return max(chunk.rfind(mark, near) for mark in b" \t,;") + 1 or len(chunk)
