"""Telling packed data, text and raw binary apart. Random bytes must always come out as raw."""

import codecs
import re
import zlib

HEAD_BYTES = 4096

_SUFFIXES = {".gz": "gzip", ".gzip": "gzip", ".bz2": "bz2", ".xz": "xz"}
_OPENINGS = {"gzip": b"\x1f\x8b", "bz2": b"BZh", "xz": b"\xfd7zXZ\0"}
_BZ2 = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")
_UNREADABLE = {
    "a zip archive, such as .xlsx or .npz": rb"PK\x03\x04[\x0a-\x3f]\0..[\0\x08\x0c\x0e]\0",
    "a tar archive": rb".{257}ustar(?:\x0000|  \0)",
    "a 7z archive": rb"7z\xbc\xaf\x27\x1c\0",
    "an old Office file, such as .xls": rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "an HDF5 file": rb"\x89HDF\r\n\x1a\n",
    "a Parquet file": rb"PAR1\x15[\0\x04\x06]\x15",
    "a MATLAB file": rb"MATLAB \d\.\d MAT",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_PLAIN = re.compile(r"[ -~\t\r\n]")
_DIGIT = re.compile(r"[0-9]")
_NUMERIC = re.compile(r"[0-9a-fA-F.,;\s-]")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0e-\x19\x1b-\x1f]")


def packing_by_name(name: str, head: bytes) -> str | None:
    for suffix, packing in _SUFFIXES.items():
        if name.lower().endswith(suffix) and head.startswith(_OPENINGS[packing]):
            return packing
    return None


def packing_by_content(head: bytes) -> str | None:
    if _BZ2.match(head):
        return "bz2"
    if head.startswith(_OPENINGS["xz"] + b"\0"):
        return "xz"
    if head.startswith(_OPENINGS["gzip"]):  # Two bytes prove nothing: it must also unpack.
        unpacker = zlib.decompressobj(wbits=31)
        try:
            unpacked = unpacker.decompress(head)
        except zlib.error:
            return None
        return "gzip" if unpacked or unpacker.eof else None
    return None


def is_npy(head: bytes) -> bool:
    return re.match(rb"\x93NUMPY[\x01-\x03]\0", head) is not None


def unreadable_kind(name: str, head: bytes) -> str | None:
    """What a well-known file that holds more than numbers is."""
    if name.lower().endswith(".zst") and head.startswith(b"\x28\xb5\x2f\xfd"):
        return "a zstd file"
    return next((kind for kind, mark in _UNREADABLE.items() if re.match(mark, head, re.S)), None)


def text_encoding(head: bytes) -> str | None:
    """The encoding, if `head` begins a text. Any 8-bit code page comes out as "utf-8"."""
    if _is_stuck(head):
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
        if len(text) >= 8 and _is_text(text) and _share(_NUMERIC, text) > 0.6:
            return encoding
    return None


def _is_text(text: str) -> bool:
    plain = _share(_PLAIN, text)
    if plain >= 0.95 or (plain >= 0.75 and len(text) >= 100 and _share(_DIGIT, text) >= 0.25):
        return True
    # A long heading in another script. One random byte in ten is a control character.
    undecoded = text.count("\ufffd") / len(text)
    likely = plain > 0.15 if len(text) >= 300 else plain > 0.6 and undecoded < 0.25
    return likely and not _CONTROL.search(text)


def _is_stuck(head: bytes) -> bool:
    """One word over and over is a stuck source, even if its bytes happen to be letters."""
    if len(head) < 256 or head[8:] != head[:-8]:
        return False
    return not re.fullmatch(rb"\d+|(?=.*\d)(?=.*[\s,])[\d\s.,-]+", head[:8], re.S)


def _share(pattern: re.Pattern[str], text: str) -> float:
    return len(pattern.findall(text)) / len(text)
