"""gzip, bzip2 and xz. Every member of a file is unpacked, and damage anywhere is an error."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Iterator

from rngbattery._sources.container.byte_input import ByteInput, PieceFile

_SUFFIXES = {".gz": "gzip", ".gzip": "gzip", ".bz2": "bz2", ".xz": "xz"}
_OPENINGS = {"gzip": b"\x1f\x8b", "bz2": b"BZh", "xz": b"\xfd7zXZ\0"}
_BZ2 = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")
_PIECE_BYTES = 2**18

_Unpacker = bz2.BZ2Decompressor | lzma.LZMADecompressor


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


def unpacked(packed: ByteInput, packing: str) -> ByteInput:
    if packing == "gzip":
        content = packed.derived(gzip.GzipFile(fileobj=packed.as_file(), mode="rb"))
    else:
        unpacker = bz2.BZ2Decompressor if packing == "bz2" else lzma.LZMADecompressor
        content = packed.derived(PieceFile(_every_member(packed, unpacker)))
    content.packing = packing
    return content


def _every_member(packed: ByteInput, new_unpacker: Callable[[], _Unpacker]) -> Iterator[bytes]:
    """bz2.open and lzma.open would take padding, or a damaged later member, for the end."""
    data = b""
    while data := data or packed.read():
        if not (data := data.lstrip(b"\0")):
            continue
        unpacker = new_unpacker()
        while not unpacker.eof:
            if unpacker.needs_input and not (data := data or packed.read()):
                raise EOFError("it ends in the middle of a member")
            yield unpacker.decompress(data, _PIECE_BYTES)
            data = b""
        data = unpacker.unused_data
