"""Calling a Reader, so that whatever it raises becomes one message about the file."""

import contextlib
import io
from collections.abc import Callable, Iterable, Iterator
from typing import Any, BinaryIO, TypeVar

from rngbattery._basics.errors import BatteryError, InputError, PluginError, describe_exception
from rngbattery._basics.printable import printable
from rngbattery._model.components.reader import Reader, Sheet
from rngbattery._sources.container.byte_input import ByteInput

_Item = TypeVar("_Item")


def reader_for(head: bytes, readers: Iterable[type[Reader]]) -> Reader | None:
    for kind in readers:
        try:
            if (reader := kind()).recognizes(head):
                return reader
        except Exception as error:
            reason = describe_exception(error)
            raise PluginError(f"the reader {kind.name} raised {reason}") from error
    return None


class _Watched(io.RawIOBase):
    """Remembers a failed read. A library may swallow it, and go on with stale or missing data."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._failure: BaseException | None = None
        self.seekable, self.fileno = file.seekable, file.fileno  # type: ignore[method-assign]
        self.name = getattr(file, "name", "")

    def readable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, target: Any) -> int:
        try:
            data = getattr(self._file, "read1", self._file.read)(len(target))
        except BaseException as error:
            self._failure = self._failure or error
            raise
        target[: len(data)] = data
        return len(data)

    def report(self) -> None:
        if self._failure:
            raise self._failure

    @contextlib.contextmanager
    def reported(self) -> Iterator[None]:
        """The failed read goes before whatever the library made of it."""
        try:
            yield
        except Exception:
            self.report()
            raise
        self.report()


def sheets_in(content: ByteInput, reader: Reader) -> Iterator[Sheet]:
    """The reader's sheets, with their notes taken out of their pieces."""
    watched = _Watched(content.as_seekable_file() if reader.seeks else content.as_file())
    file = io.BufferedReader(watched)

    def guarded(items: Callable[[], Iterable[_Item | str]]) -> Iterator[_Item]:
        try:
            with watched.reported():
                for item in items():
                    watched.report()
                    if isinstance(item, str):
                        content.remarks.note(item)
                    else:
                        yield item
        except Exception as error:
            if content.wait_limit.exhausted:  # The file was cut off by the clock.
                return
            if isinstance(error, BatteryError) and content.name in str(error):
                raise
            plain = isinstance(error, ValueError) and str(error)
            reason = printable(" ".join((plain or describe_exception(error)).split())[:300])
            raise InputError(f"cannot read {content.name} as {reader.name}: {reason}") from error

    for sheet in guarded(lambda: reader.sheets(file)):
        if not isinstance(sheet, Sheet):
            raise PluginError(
                f"the reader {reader.name} gave a {type(sheet).__name__}, not a Sheet"
            )
        yield sheet._replace(pieces=guarded(sheet.pieces.__iter__))
