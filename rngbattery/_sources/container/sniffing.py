"""Telling text from binary data. Random bytes must always come out as binary."""

import codecs
import re

import numpy as np

HEAD_BYTES = 4096

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_PLAIN = re.compile(r"[ -~\t\r\n]")
_DIGIT = re.compile(r"[0-9]")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0e-\x19\x1c-\x1f\x7f]")
_LINES = re.compile(r"(?=.*\d)(?:[ -~\t]*[\r\n]){3,}[ -~\t]*", re.DOTALL)
_COLOUR = re.compile(r"\x1b\[")
# Random bytes begin with so much text less often than once in 10^9.
_BANNER = re.compile(rb"(?=[ -~\t\r\n]{20})(?:[ -~\t]*\r?\n)*[ -~\t]{8,}\r?\n(?:\r\n)*")
_BINARY_NAME = re.compile(r"(?i)\.(?:bin|raw)(?:\.(?:gz|bz2|xz))?$")
_NUMERALS = re.compile(rb"(?=.*[01])(?:[01\s]+|(?=.*\d[\n\r,; ]+[-+]?\d)[\d\s,;.eE+-]+)", re.DOTALL)
_LONGEST_BANNER = 1024


def text_encoding(head: bytes) -> str | None:
    """The encoding, if `head` begins a text. Any 8-bit code page comes out as "utf-8"."""
    if _is_stuck(head) or _is_bell_shaped(head):
        return None
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            text = head[len(mark) :].decode(encoding, "replace")
            if not text or _is_text(text):
                return encoding
    if _is_text(head.decode("utf-8", "replace")):
        return "utf-8"
    for encoding in ("utf-16-le", "utf-16-be"):
        text = head.decode(encoding, "replace")
        is_ascii = _share(_PLAIN, text) > 0.9 and not _is_bell_shaped(text.encode())
        if len(text) >= 8 and is_ascii and _is_text(text):
            return encoding
    return None


def banner_of(head: bytes) -> bytes:
    """The lines of text that a terminal or a device put before binary data."""
    banner = _BANNER.match(head, 0, _LONGEST_BANNER)
    rest = head[banner.end() :] if banner else b""
    # What follows a long heading is text again, though its first line may be noise.
    return banner[0] if banner and len(rest) >= 64 and not text_encoding(rest) else b""


def may_be_samples(name: str, head: bytes) -> bool:
    """Raw noise may stay among the printable codes, so a .bin file is text only if it is digits."""
    return _BINARY_NAME.search(name) is not None and not _NUMERALS.fullmatch(head)


def _is_text(text: str) -> bool:
    text = _COLOUR.sub("[", text)
    plain = _share(_PLAIN, text)
    if plain >= 0.95 or (plain >= 0.75 and len(text) >= 100 and _share(_DIGIT, text) >= 0.25):
        return True
    if len(text) >= 64 and _LINES.fullmatch(text, len(text) // 2):  # A serial line's first noise.
        return True
    # Words in another script. One random byte in ten is a control character.
    undecoded = text[:-1].count("\ufffd") / len(text)
    if not undecoded and len(text) >= 24 and plain > 0.15:
        likely = True
    elif len(text) >= 300:
        likely = plain > 0.15 and ("\n" in text or "\r" in text)
    else:
        likely = plain > 0.6 and undecoded < 0.25
    return likely and not _CONTROL.search(text)


def _is_stuck(head: bytes) -> bool:
    """One word over and over is a stuck source, unless it is a line or a number."""
    if len(head) < 256 or head[8:] != head[:-8]:
        return False
    return not re.fullmatch(rb"\d+|(?=.*\w)(?=.*[\s,])[\w\s.,-]+", head[:8], re.S)


def _is_bell_shaped(head: bytes) -> bool:
    """Whether these are noisy 8-bit samples, which may well lie among the codes of letters."""
    codes = np.frombuffer(head, np.uint8)
    spread = codes.std() if len(codes) >= 200 else 0
    if spread < (2.5 if head.isalnum() else 0.5) or head.isdigit():
        return False
    if np.mean(((codes - codes.mean()) / spread) ** 4) < 2.2:  # An even spread has 1.8, a bell 3.
        return False
    counts = np.bincount(codes, minlength=256)
    bell = np.exp(-(((np.arange(256) - codes.mean()) / spread) ** 2) / 2)
    bell *= len(codes) / bell.sum()
    distance = abs(counts - bell).sum() / 2 / len(codes)
    smooth = counts[bell > 10].all() and np.all(counts < 2 * bell + 8)  # Text has gaps and spikes.
    return bool(smooth and distance < 0.1 + np.sqrt(spread / len(codes)))


def _share(pattern: re.Pattern[str], text: str) -> float:
    return len(pattern.findall(text)) / max(len(text), 1)
