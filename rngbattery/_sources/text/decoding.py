"""Text in any encoding, as chunks of UTF-8 with one kind of line break and of blank."""

import codecs
import io
import re

from rngbattery._sources.byte_stream import ByteStream

SAMPLE_BYTES = 2**18
CHUNK_BYTES = 2**20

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
_SPREADSHEET_ERROR = re.compile(rb"#(?=N/A|NV\b|NAME\?|[A-Z/0]{3,6}!)")


class Chunks:
    def __init__(self, stream: ByteStream, encoding: str) -> None:
        self.stream = stream
        sample = stream.peek(SAMPLE_BYTES)
        if encoding == "utf-8" and not sample.startswith(codecs.BOM_UTF8):
            try:
                codecs.getincrementaldecoder(encoding)().decode(sample)
            except UnicodeDecodeError:  # Digits are the same in every code page.
                encoding = "cp1252"
        self.encoding = encoding
        decoder = codecs.getincrementaldecoder(encoding)("replace")
        self._decoder = io.IncrementalNewlineDecoder(decoder, translate=True)
        self.ended = False

    def read(self, count: int | None = None) -> bytes:
        """The last chunk ends in a line break."""
        count = count or CHUNK_BYTES
        data = self.stream.read(count)
        self.ended = len(data) < count
        text = self._decoder.decode(data, final=self.ended)
        if not text.isascii():
            for fancy, plain in _PLAIN_FORMS.items():
                text = text.replace(fancy, plain)
        return (text.rstrip("\x1a") + "\n" if self.ended else text).encode()


def with_plain_comments(text: bytes) -> bytes:
    """Every comment begins with #, and a spreadsheet's #N/A is no comment."""
    if b"#" in text:
        text = _SPREADSHEET_ERROR.sub(b"", text)
    for opening in (b"//", b"```"):
        if opening[:1] in text:
            text = text.replace(opening, b"#")
    return text
