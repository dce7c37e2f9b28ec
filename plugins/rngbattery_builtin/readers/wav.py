"""WAV files of plain samples, as the integers or floats that they hold.

A recorder that is cut off leaves the length in the header too small. Libraries believe that length,
so the chunks are walked here, and their sizes held against the file's.
"""

import os
import re
import struct
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from rngbattery.plugin import Reader, Sheet, StoredArray

_OPENING = re.compile(rb"R(?:IF[FX]|F64).{4}WAVE", re.DOTALL)
_INTEGERS, _FLOATS, _EXTENSIBLE = 1, 3, 0xFFFE
_TYPES = {
    (_INTEGERS, 1): "u1",
    (_INTEGERS, 2): "i2",
    (_INTEGERS, 3): "V3",
    (_INTEGERS, 4): "i4",
    (_FLOATS, 4): "f4",
    (_FLOATS, 8): "f8",
}
_MOST_CHUNKS = 10_000


class _Chunk(NamedTuple):
    kind: bytes
    start: int
    size: int


class Wav(Reader):
    name = "wav"
    description = "WAV audio of 8 to 32 bits or floats; a channel is a column"

    def recognizes(self, head: bytes) -> bool:
        return _OPENING.match(head) is not None

    def sheets(self, file: BinaryIO) -> Iterator[Sheet]:
        yield Sheet("", _Recording(file).pieces())


class _Recording:
    def __init__(self, file: BinaryIO) -> None:
        self._file, self._end = file, file.seek(0, os.SEEK_END)
        self._order = ">" if self._bytes(0, 4) == b"RIFX" else "<"
        self._long_size: int | None = None  # RF64 keeps the size of its samples apart.

    def pieces(self) -> Iterator[np.ndarray | str]:
        """The samples of each recording, since files may have been joined."""
        forms, position = set[tuple[np.dtype, int]](), 0
        while position < self._end:
            chunk, position = self._chunk_at(position)
            if chunk is None:
                if not forms:
                    raise ValueError("its header is damaged")
                break
            if chunk.kind == b"ds64":
                self._long_size = int.from_bytes(self._bytes(chunk.start + 8, 8), "little")
            elif chunk.kind == b"fmt ":
                forms.add(self._form(chunk))
            elif chunk.kind == b"data":
                if len(forms) != 1:
                    raise ValueError("its samples have no format, or several")
                end = self._end_of_samples(chunk, position)
                yield from self._samples(chunk, end - chunk.start, *next(iter(forms)))
                position = position if end == chunk.start + chunk.size else end

    def _bytes(self, start: int, count: int) -> bytes:
        self._file.seek(start)
        return self._file.read(count)

    def _chunk_at(self, position: int) -> tuple[_Chunk | None, int]:
        """The chunk, if one begins there, and where the next would."""
        head = self._bytes(position, 12)
        if _OPENING.match(head):
            return _Chunk(b"RIFF", position, 12), position + 12
        if len(head) < 8 or not re.match(rb"\w[\w ]{3}", head):
            return None, self._end
        kind, size = struct.unpack(f"{self._order}4sI", head[:8])
        if kind == b"data" and size == 2**32 - 1:
            size = self._long_size or size
        following = position + 8 + size
        is_padded = size % 2 and not self._bytes(following, 1).isalpha()
        return _Chunk(kind, position + 8, size), following + is_padded

    def _end_of_samples(self, data: _Chunk, position: int) -> int:
        """Where the header says, if only chunks or a tag follow. Else the file ends with them."""
        for _ in range(_MOST_CHUNKS):
            if 0 <= position - self._end <= 1 or self._is_tag(position):
                return min(data.start + data.size, self._end)
            chunk, position = self._chunk_at(position)
            if chunk is None or chunk.kind == b"RIFF":
                return self._end if chunk is None else data.start + data.size
        return self._end

    def _is_tag(self, position: int) -> bool:
        head = self._bytes(position, 5)
        is_old_tag = head.startswith(b"TAG") and self._end - position == 128
        return is_old_tag or re.match(rb"ID3[\x02-\x04]\0", head) is not None

    def _form(self, chunk: _Chunk) -> tuple[np.dtype, int]:
        """The type of a sample, and the number of channels."""
        fields = self._bytes(chunk.start, 26).ljust(26, b"\0")
        kind, channels, bits, inner = struct.unpack(f"{self._order}2H10xH8xH", fields)
        key = inner if kind == _EXTENSIBLE else kind, -(-bits // 8)
        if key not in _TYPES or not channels:
            raise ValueError("its samples are compressed, or of an unknown kind. Record plain PCM")
        return np.dtype(self._order + _TYPES[key]), channels

    def _samples(
        self, data: _Chunk, size: int, dtype: np.dtype, channels: int
    ) -> Iterator[np.ndarray | str]:
        frames, rest = divmod(size, dtype.itemsize * channels)
        if size != data.size:
            yield (
                f"The header announces {data.size:,} bytes of samples. "
                f"The file holds {size:,}, and those were read."
            )
        if rest:
            yield "Left out the last sample, which is cut short."
        self._file.seek(data.start)
        for piece in StoredArray(self._file, (frames, channels)[: 1 + (channels > 1)], dtype):
            yield self._widened(piece) if dtype.kind == "V" else piece

    def _widened(self, samples: np.ndarray) -> np.ndarray:
        """24-bit samples as 32-bit integers."""
        digits = samples[..., None].view(np.uint8)
        low, middle, high = np.moveaxis(digits, -1, 0)[:: 1 if self._order == "<" else -1]
        return high.view(np.int8).astype(np.int32) << 16 | middle.astype(np.int32) << 8 | low
