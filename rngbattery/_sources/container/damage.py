"""Signs that binary data was handled as text on its way, which no source is to blame for."""

import codecs

import numpy as np

DAMAGE_BYTES = 2**20  # Enough for each pair of bytes to be due 16 times.

_BEYOND_CHANCE = 12  # Times that a byte must be due before its absence means anything.
_FIRST_BYTES = 2**15
_LOST = {
    b"\0": "The byte 0x00 never occurs, as when data is held in a string or a shell variable",
    b"\r": "The byte 0x0D never occurs, as when line ends are converted to LF",
    b"\n": "The byte 0x0A never occurs, as when data is read line by line",
    b"\x11\x13": "The bytes 0x11 and 0x13 never occur, as on a serial line with XON/XOFF",
}


def damage_in(data: bytes) -> str | None:
    """A sentence on what happened to `data`, if it shows."""
    if sign := _recoded(data[:_FIRST_BYTES]) or _line_ends(data[:_FIRST_BYTES]) or _lost_pair(data):
        return (
            f"{sign}. The file was probably damaged after it left the source: "
            "capture and copy it in binary mode."
        )
    return None


def _recoded(data: bytes) -> str | None:
    if data.startswith(codecs.BOM_UTF16_LE) and data[1::2].count(0) > len(data) / 8:
        return "The bytes were rewritten as UTF-16 text, as by `>` in Windows PowerShell"
    try:
        text = codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return None
    if len(data) - len(text) > max(len(data) / 50, _BEYOND_CHANCE) and len(set(text)) > 32:
        return "The bytes are valid UTF-8, as when binary data is converted to UTF-8 text"
    if data.isascii() and data.count(b"?") > len(data) / 3 and len(set(text)) > 32:
        return "Every byte above 127 is a '?', as when binary data is converted to ASCII text"
    return None


def _line_ends(data: bytes) -> str | None:
    if data.count(b"\n") == data.count(b"\r\n") >= 4 and len(set(data)) > 32:
        return "Every byte 0x0A follows a 0x0D, as when line ends are converted to CRLF"
    missing = np.flatnonzero(np.bincount(np.frombuffer(data, np.uint8), minlength=256) == 0)
    return _LOST.get(bytes(missing.tolist())) if len(data) > 256 * _BEYOND_CHANCE else None


def _lost_pair(data: bytes) -> str | None:
    # Of 0x0D 0x0D 0x0A the pair is left, but that is rare.
    if len(data) < DAMAGE_BYTES or data.count(b"\r\n") > 1:
        return None
    codes = np.frombuffer(data, np.uint8).astype(np.uint16)
    if np.count_nonzero(np.bincount(codes[:-1] << 8 | codes[1:])) < 2**16 - 2:
        return None
    return "The pair of bytes 0x0D 0x0A is missing, as when line ends are converted to LF"
