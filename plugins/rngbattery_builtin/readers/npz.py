"""NumPy's archives of arrays. Nothing in them is unpickled."""

import math
import re
from collections.abc import Iterator
from typing import IO, BinaryIO

import numpy as np

from rngbattery.plugin import MIB, Reader, Sheet, format_bytes

_PIECE_BYTES = 2 * MIB
_LARGEST_TO_TURN = 1024 * MIB


class Npz(Reader):
    name = "npz"
    description = "NumPy's .npz; --column names an array"

    def recognizes(self, head: bytes) -> bool:
        name = head[30 : 30 + int.from_bytes(head[26:28], "little")]
        return re.match(rb"PK\x03\x04.\0", head, re.DOTALL) is not None and name.endswith(b".npy")

    def sheets(self, file: BinaryIO) -> Iterator[Sheet]:
        import zipfile

        archive, formats = zipfile.ZipFile(file), np.lib.format
        pickled = []
        for name in archive.namelist():
            member = archive.open(name)
            major, _ = formats.read_magic(member)
            read = formats.read_array_header_1_0 if major == 1 else formats.read_array_header_2_0
            shape, by_columns, dtype = read(member)
            if dtype.hasobject:
                pickled.append(name)
            elif shape and all(shape):
                columns = dtype.names or [""] * (dtype.kind in "SU" and len(shape) == 1)
                pieces = _pieces(member, shape, by_columns, dtype)
                yield Sheet(name.removesuffix(".npy"), pieces, columns)
        if pickled and pickled == archive.namelist():
            raise ValueError("it holds only Python objects, which are not unpickled")


def _pieces(
    member: IO[bytes], shape: tuple[int, ...], by_columns: bool, dtype: np.dtype
) -> Iterator[np.ndarray]:
    row_bytes = math.prod(shape[1:]) * dtype.itemsize
    rows = shape[0] if by_columns else max(_PIECE_BYTES // row_bytes, 1)
    if rows * row_bytes > _LARGEST_TO_TURN:
        raise ValueError(
            f"a row, or an array in Fortran order, may have {format_bytes(_LARGEST_TO_TURN)}. "
            "Save a larger one as .npy"
        )
    for start in range(0, shape[0], rows):
        count = min(rows, shape[0] - start)
        piece = np.frombuffer(member.read(count * row_bytes), dtype)
        yield piece.reshape((count, *shape[1:]), order="F" if by_columns else "C")
