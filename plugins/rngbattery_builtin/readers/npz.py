"""NumPy's archives of arrays. Nothing in them is unpickled."""

import re
from collections.abc import Iterator
from typing import IO, BinaryIO

import numpy as np

from rngbattery.plugin import Reader, Sheet, StoredArray


class Npz(Reader):
    name = "npz"
    description = "NumPy's .npz; --column names an array"

    def recognizes(self, head: bytes) -> bool:
        name = head[30 : 30 + int.from_bytes(head[26:28], "little")]
        return re.match(rb"PK\x03\x04.\0", head, re.DOTALL) is not None and name.endswith(b".npy")

    def sheets(self, file: BinaryIO) -> Iterator[Sheet | str]:
        import zipfile

        archive, left_out = zipfile.ZipFile(file), []
        for name in archive.namelist():
            member = archive.open(name)
            array = StoredArray.from_npy(member) if name.endswith(".npy") else None
            if array is None or array.dtype.hasobject:
                left_out.append(name.removesuffix(".npy"))
            elif array.length > array.dtype.itemsize:
                names = array.dtype.names or [""] * (len(array.shape) == 1)
                yield Sheet(name.removesuffix(".npy"), _pieces(array, member), names)
        if len(left_out) == len(archive.namelist()):
            raise ValueError("it holds only Python objects, which are not unpickled")
        if left_out:
            shown = ", ".join(map(repr, left_out[:12]))
            yield f"Left out as Python objects or other files, which are not opened: {shown}."


def _pieces(array: StoredArray, member: IO[bytes]) -> Iterator[np.ndarray]:
    yield from array
    if member.read(1):
        raise ValueError("an array is longer than its header says")
