"""Calling a Reader, so that whatever it raises becomes one message about the file."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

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


def sheets_in(content: ByteInput, reader: Reader) -> Iterator[Sheet]:
    """The reader's sheets, with their notes taken out of their pieces."""
    file = content.as_seekable_file() if reader.seeks else content.as_file()

    def guarded(items: Callable[[], Iterable[_Item]]) -> Iterator[_Item]:
        try:
            for item in items():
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
