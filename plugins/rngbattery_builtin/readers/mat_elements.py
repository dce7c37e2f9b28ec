"""The variables of a .mat file of version 5 to 7, found without loading them.

SciPy holds a variable in memory, unpacked and often eight times as wide as it is stored. A large
array of numbers is therefore read from here, some rows at a time.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from rngbattery.plugin import Sheet, StoredArray

_HEADER_BYTES, _PIECE_BYTES = 128, 2**16
_MATRIX, _COMPRESSED = 14, 15
_STRUCT, _FUNCTION = 2, 16  # Classes. From functions on, they have no shape.
_COMPLEX, _LOGICAL = 0x800, 0x200
_STORED = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_CLASSES = dict(enumerate(["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"], 6))


class _Place(NamedTuple):
    """Where a variable lies in its file."""

    file: BinaryIO
    order: str
    start: int
    is_packed: bool


class _Unpacked(io.RawIOBase):
    """The bytes of a variable from `offset` on. Other readers of the file do not disturb it."""

    def __init__(self, place: _Place, offset: int) -> None:
        self._file, self._order, self._position = place.file, place.order, place.start
        self._unpacker = zlib.decompressobj() if place.is_packed else None
        self.offset = 0
        self.skip(offset)

    def readinto(self, target: Any) -> int:
        data = b""
        while not data and not (self._unpacker and self._unpacker.eof):
            packed = self._unpacker.unconsumed_tail if self._unpacker else b""
            packed = packed or self._stored(_PIECE_BYTES if self._unpacker else len(target))
            data = self._unpacker.decompress(packed, len(target)) if self._unpacker else packed
            if not packed:
                break
        target[: len(data)] = data
        self.offset += len(data)
        return len(data)

    def _stored(self, count: int) -> bytes:
        self._file.seek(self._position)
        data = self._file.read(count)
        self._position += len(data)
        return data

    def exactly(self, count: int) -> bytes:
        data = b""
        while len(data) < count:
            if not (more := self.read(min(count - len(data), 2**20))):
                raise ValueError("it is cut short")
            data += more
        return data

    def skip(self, count: int) -> None:
        if self._unpacker is None:
            self._position, self.offset = self._position + count, self.offset + count
        else:
            for done in range(0, count, 2**20):
                self.exactly(min(count - done, 2**20))

    def tag(self) -> tuple[int, int]:
        """The type and the size of the next element. A small one has both in four bytes."""
        (word,) = struct.unpack(f"{self._order}I", self.exactly(4))
        if word >> 16:
            return word & 0xFFFF, word >> 16
        return word, struct.unpack(f"{self._order}I", self.exactly(4))[0]

    def element(self) -> bytes:
        _, size = self.tag()
        if size > _PIECE_BYTES * 16:
            raise ValueError("the description of a variable is damaged")
        data = self.exactly(size)
        self.skip(-self.offset % 8)
        return data

    def integers(self) -> list[int]:
        return np.frombuffer(self.element(), f"{self._order}i4").tolist()


class Variable:
    """A variable, or a field of a struct. `size` is its length unpacked, in bytes."""

    def __init__(self, place: _Place, data: _Unpacked, name: str = "") -> None:
        self._place, self.size = place, data.tag()[1]
        self.end = data.offset + self.size
        self._flags = data.integers()[0] if self.size else 0
        self._class, self._shape, self.name = self._flags & 0xFF, [0], name
        if 0 < self._class < _FUNCTION:
            self._shape, own_name = data.integers(), data.element().decode("latin-1")
            self.name = name or own_name
        self._offset = data.offset

    @property
    def is_array(self) -> bool:
        return self._class in _CLASSES

    @property
    def is_struct(self) -> bool:
        return self._class == _STRUCT and math.prod(self._shape) == 1

    def fields(self) -> Iterator["Variable"]:
        data = _Unpacked(self._place, self._offset)
        width, names = data.integers()[0], data.element().decode("latin-1")
        for start in range(0, len(names), width):
            name = names[start : start + width].partition("\0")[0]
            field = Variable(self._place, data, f"{self.name}.{name}")
            yield field
            data.skip(field.end - data.offset)

    def sheet(self) -> Sheet:
        """Of an array. Numbers may be stored in a narrower type than they have."""
        data = _Unpacked(self._place, self._offset)
        stored = self._place.order + _STORED[data.tag()[0]]
        dtype = "?" if self._flags & _LOGICAL else _CLASSES[self._class]
        dtype = "c16" if self._flags & _COMPLEX else dtype
        shape = [side for side in self._shape if side != 1]
        pieces = StoredArray(data, shape, stored, fortran_order=True)
        return Sheet(self.name, (part.astype(dtype) for part in _in_parts(pieces)))


def _in_parts(array: StoredArray) -> Iterator[np.ndarray]:
    for piece in array:
        yield from np.array_split(piece, min(piece.size // 2**18 + 1, len(piece)))


def variables_in(file: BinaryIO) -> Iterator[Variable]:
    file.seek(_HEADER_BYTES - 2)
    order, position = "<" if file.read(2) == b"IM" else ">", _HEADER_BYTES
    while file.seek(position) and (tag := file.read(8)):
        kind, size = struct.unpack(f"{order}2I", tag)
        if kind not in (_MATRIX, _COMPRESSED):
            raise ValueError(f"it is damaged at byte {position:,}")
        is_packed = kind == _COMPRESSED
        place = _Place(file, order, position + 8 * is_packed, is_packed)
        yield Variable(place, _Unpacked(place, 0))
        position += 8 + size
