"""Bytes from a file, a pipe, memory or a function, with a look ahead."""

import contextlib
import io
import lzma
import os
import select
import stat
import sys
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._basics.printable import printable

_PIPE_BYTES = 2**20  # What Linux allows any user by default.
_READ_ERRORS = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError)


class ByteStream:
    """Reads `file` from where it stands. `length` is known only where the file can also seek."""

    def __init__(
        self,
        file: Any,
        name: str,
        *,
        length: int | None = None,
        finite: bool = False,
        repeatable: bool = False,
        owned: tuple[Any, ...] = (),
    ) -> None:
        self.name = printable(name)
        self.remaining = length
        self.finite = finite or length is not None
        self.repeatable = repeatable
        self.packing = ""  # Such as "gzip", if these are the unpacked bytes.
        self._file, self._owned = file, owned
        self._ahead = memoryview(b"")
        self._ended = False

    def peek(self, count: int) -> bytes:
        if len(self._ahead) < count:
            more = memoryview(bytearray(count - len(self._ahead)))
            self._ahead = memoryview(bytes(self._ahead) + more[: self._fill(more)])
        return bytes(self._ahead[:count])

    def readinto(self, target: Any) -> int:
        """Fill `target`, unless the stream ends."""
        view = memoryview(target).cast("B")
        held = min(len(view), len(self._ahead))
        view[:held], self._ahead = self._ahead[:held], self._ahead[held:]
        filled = held + self._fill(view[held:])
        if self.remaining is not None:
            self.remaining = max(self.remaining - filled, 0)
        return filled

    def read(self, count: int = io.DEFAULT_BUFFER_SIZE, /) -> bytes:
        data = memoryview(bytearray(count))
        return bytes(data[: self.readinto(data)])

    def jump(self, count: int) -> None:
        """Skip bytes without reading them."""
        assert self.remaining is not None
        held = min(count, len(self._ahead))
        self._ahead = self._ahead[held:]
        self._file.seek(count - held, os.SEEK_CUR)
        self.remaining -= count

    def close(self) -> None:
        for item in self._owned:
            item.close()

    def _fill(self, view: memoryview) -> int:
        filled = 0
        while filled < len(view) and not self._ended:
            try:
                count = self._read_some(view[filled:])
            except InputError:
                raise
            except _READ_ERRORS as error:
                reason = getattr(error, "strerror", None) or error
                damaged = f"its {self.packing} data is damaged: " if self.packing else ""
                raise InputError(f"cannot read {self.name}: {damaged}{reason}") from error
            if count is None:  # A descriptor that another program left non-blocking.
                select.select([self._file], [], [])
            else:
                filled += count
                self._ended = count == 0
        return filled

    def _read_some(self, view: memoryview) -> int | None:
        if hasattr(self._file, "readinto"):
            return self._file.readinto(view)
        data = self._file.read(len(view))
        if isinstance(data, str):  # A text file. Its numbers are ASCII, and the length is kept.
            data = data.lstrip("\ufeff").encode("ascii", "replace")
        view[: len(data)] = data
        return len(data)


class _Memory:
    """A seekable file over a buffer, which io.BytesIO would copy."""

    def __init__(self, view: memoryview) -> None:
        self._view = view

    def read(self, count: int) -> memoryview:
        data, self._view = self._view[:count], self._view[count:]
        return data

    def seek(self, count: int, whence: int) -> None:
        self._view = self._view[count:]


def from_memory(data: bytes | bytearray | memoryview) -> ByteStream:
    view = np.frombuffer(data if memoryview(data).c_contiguous else bytes(data), np.uint8).data
    return ByteStream(_Memory(view), "bytes", length=len(view))


def from_path(path: Path) -> ByteStream:
    try:
        file = io.FileIO(path)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {printable(str(path))}: {reason}") from error
    length = _prepare_descriptor(file.fileno())
    # /dev/stdin and the like name another file in the next process.
    lasting = length is not None and not str(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return ByteStream(file, str(path), length=length, repeatable=lasting, owned=(file,))


def from_standard_input() -> ByteStream:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    try:
        # Not sys.stdin.buffer: a worker blocked inside its lock would abort Python at exit.
        file = io.FileIO(sys.stdin.fileno(), closefd=False)
    except (OSError, ValueError, AttributeError):
        return ByteStream(getattr(sys.stdin, "buffer", sys.stdin), "standard input")
    return ByteStream(file, "standard input", length=_prepare_descriptor(file.fileno()))


def from_file_object(file: Any) -> ByteStream:
    """The caller's open file, which stays open."""
    name = getattr(file, "name", None)
    name = name if isinstance(name, str) and name else type(file).__name__
    length, finite = None, False
    with contextlib.suppress(OSError, ValueError, AttributeError):
        if isinstance(file, io.TextIOWrapper) and (not file.seekable() or file.tell() == 0):
            file = file.buffer
        if isinstance(file, io.BytesIO):
            length = max(file.getbuffer().nbytes - file.tell(), 0)
        elif isinstance(getattr(file, "raw", file), io.FileIO):
            if _prepare_descriptor(file.fileno()) is not None:
                length = max(os.fstat(file.fileno()).st_size - file.tell(), 0)
        else:
            finite = file.seekable()
    return ByteStream(file, name, length=length, finite=finite)


def _prepare_descriptor(descriptor: int) -> int | None:
    """Enlarge a pipe's buffer. For a regular file, give the bytes that are left in it."""
    status = os.fstat(descriptor)
    if stat.S_ISFIFO(status.st_mode) and sys.platform == "linux":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    if not stat.S_ISREG(status.st_mode) or not status.st_size:  # Files in /proc claim size 0.
        return None
    return max(status.st_size - os.lseek(descriptor, 0, os.SEEK_CUR), 0)
