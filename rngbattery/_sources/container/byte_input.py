"""Bytes from a file, a pipe, memory or a function, with a look ahead."""

import contextlib
import functools
import io
import lzma
import os
import select
import stat
import sys
import tempfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._basics.printable import printable
from rngbattery._basics.units import GIB, format_bytes
from rngbattery._sources.container.wait_limit import WaitLimit
from rngbattery._sources.remarks import Remarks

LARGEST_COPY = 2 * GIB

_PIPE_BYTES = 2**20  # What Linux allows any user by default.
_READ_ERRORS = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError)


class ByteInput:
    """Reads `file` from where it stands. `length` is known only where the file can also seek."""

    def __init__(
        self,
        file: Any,
        name: str,
        *,
        length: int | None = None,
        finite: bool = False,
        repeatable: bool = False,
        wait_limit: WaitLimit | None = None,
    ) -> None:
        self.name = printable(name)
        self.remaining = length
        self.finite = finite or length is not None
        self.repeatable = repeatable
        self.wait_limit = wait_limit or WaitLimit()
        self.packing = ""  # Such as "gzip", if these are the unpacked bytes.
        self.remarks = Remarks()
        self.owned = contextlib.ExitStack()
        self._file, self._waits = file, wait_limit is not None and not self.finite
        self._ahead = memoryview(b"")
        self._ended = False

    def derived(self, file: object) -> "ByteInput":
        """What `file` makes of these bytes. Closing it closes this input."""
        made = ByteInput(file, self.name, finite=self.finite, repeatable=self.repeatable)
        made.wait_limit, made.remarks, made.owned = self.wait_limit, self.remarks, self.owned
        return made

    def peek(self, count: int) -> bytes:
        if len(self._ahead) < count:
            more = memoryview(bytearray(count - len(self._ahead)))
            self._ahead = memoryview(bytes(self._ahead) + more[: self._fill(more)])
        return bytes(self._ahead[:count])

    def readinto(self, target: memoryview | np.ndarray) -> int:
        """Fill `target`, unless the input ends."""
        view = (target.data if isinstance(target, np.ndarray) else target).cast("B")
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
        """Move on, or back, without reading."""
        assert self.remaining is not None
        self._file.seek(count - len(self._ahead), os.SEEK_CUR)
        self._ahead, self._ended = memoryview(b""), False
        self.remaining -= count

    def as_file(self) -> BinaryIO:
        """The rest of the content, for a library that reads from the front."""
        return io.BufferedReader(PieceFile(iter(self.read, b"")))

    def as_seekable_file(self) -> BinaryIO:
        """The rest of the content, for a library that jumps about. It is copied if need be."""
        if self.remaining and hasattr(self._file, "tell") and self._file.tell() == len(self._ahead):
            self._file.seek(0)
            return self._file
        copy = self.temporary_copy(LARGEST_COPY + 1)
        if os.fstat(copy.fileno()).st_size > LARGEST_COPY:
            raise InputError(
                f"{self.name} is read through a temporary copy, which may have "
                f"{format_bytes(LARGEST_COPY)}. Give the path of an unpacked file instead."
            )
        return copy

    def temporary_copy(self, count: int) -> BinaryIO:
        """A file with the next `count` bytes, or all that are left. It closes with this input."""
        try:
            copy = self.owned.enter_context(tempfile.TemporaryFile(buffering=0))  # noqa: SIM115
            while data := self.read(min(count - copy.tell(), _PIPE_BYTES)):
                while data:
                    data = data[copy.write(data) :]
        except OSError as error:
            raise InputError(
                f"cannot copy {self.name} to the temporary folder {tempfile.tempdir or ''}: "
                f"{error.strerror}. Make room there, or name another folder in TMPDIR."
            ) from error
        copy.seek(0)
        return copy

    def close(self) -> None:
        self.owned.close()

    def _fill(self, view: memoryview) -> int:
        filled = 0
        while filled < len(view) and not self._ended:
            read = functools.partial(self._read_some, view[filled:])
            try:
                count = (self.wait_limit.wait_for(read) or 0) if self._waits else read()
            except InputError:
                raise
            except _READ_ERRORS as error:
                if not self.wait_limit.exhausted:  # Or else the clock cut the data off.
                    damaged = f"its {self.packing} data is damaged: " if self.packing else ""
                    raise _unreadable(self.name, error, damaged) from error
                count = 0
            filled += count
            self._ended = count == 0
        if self.wait_limit.exhausted:
            self.remarks.note("The wait for more data ended at the time limit.")
        return filled

    def _read_some(self, view: memoryview) -> int:
        readinto = getattr(self._file, "readinto", None)
        if self._waits and isinstance(self._file, io.BufferedReader):
            readinto = self._file.readinto1  # It gives what has arrived, and waits for no more.
        if readinto:
            while (count := readinto(view)) is None:  # Another program left it non-blocking.
                select.select([self._file], [], [])
            return count
        data = self._file.read(len(view))
        if isinstance(data, str):  # A text file. Its numbers are ASCII, and the length is kept.
            data = data.lstrip("\ufeff").encode("ascii", "replace")
        view[: len(data)] = data
        return len(data)


class PieceFile(io.RawIOBase):
    """A file over pieces of any size."""

    def __init__(self, pieces: Iterable[bytes]) -> None:
        self._pieces, self._held = filter(None, pieces), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, target: Any) -> int:
        self._held = self._held or memoryview(next(self._pieces, b""))
        count = min(len(target), len(self._held))
        target[:count], self._held = self._held[:count], self._held[count:]
        return count


class _Memory:
    """A seekable file over a buffer, which io.BytesIO would copy."""

    def __init__(self, view: memoryview) -> None:
        self._view, self._position = view, 0

    def read(self, count: int) -> memoryview:
        data = self._view[self._position :][:count]
        self._position += len(data)
        return data

    def seek(self, count: int, whence: int) -> None:
        self._position += count


def from_memory(data: bytes | bytearray | memoryview) -> ByteInput:
    view = np.frombuffer(data if memoryview(data).c_contiguous else bytes(data), np.uint8).data
    return ByteInput(_Memory(view), "bytes", length=len(view))


def from_path(path: Path, wait_limit: WaitLimit) -> ByteInput:
    name = printable(str(path))
    try:
        # Opening a FIFO waits for its writer.
        file = io.FileIO(path) if path.is_file() else wait_limit.wait_for(lambda: io.FileIO(path))
    except (OSError, ValueError) as error:
        raise _unreadable(name, error) from error
    if file is None:
        raise wait_limit.refusal(name)
    length = _prepare_descriptor(file.fileno())
    # /dev/stdin and the like name another file in the next process.
    lasting = length is not None and not name.startswith(("/dev/std", "/dev/fd/", "/proc/"))
    content = ByteInput(file, name, length=length, repeatable=lasting, wait_limit=wait_limit)
    content.owned.push(file)
    return content


def from_standard_input(wait_limit: WaitLimit) -> ByteInput:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    try:
        # Not sys.stdin.buffer: a worker blocked inside its lock would abort Python at exit.
        file = io.FileIO(sys.stdin.fileno(), closefd=False)
    except (OSError, ValueError, AttributeError):
        return ByteInput(getattr(sys.stdin, "buffer", sys.stdin), "standard input")
    length = _prepare_descriptor(file.fileno())
    return ByteInput(file, "standard input", length=length, wait_limit=wait_limit)


def from_file_object(file: Any, wait_limit: WaitLimit) -> ByteInput:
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
    return ByteInput(file, name, length=length, finite=finite, wait_limit=wait_limit)


def _unreadable(name: str, error: Exception, cause: str = "") -> InputError:
    return InputError(f"cannot read {name}: {cause}{getattr(error, 'strerror', None) or error}")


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
