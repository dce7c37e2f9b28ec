"""What the engine knows of a source."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._model.components.reader import Reader
from rngbattery._model.source_info import SourceInfo

_SKIP_CHUNK = 2**20


@dataclass(frozen=True)
class ReadOptions:
    """The flags that override guesses about data."""

    format: str | None = None
    bits: int | None = None
    range: tuple[int, int] | None = None
    column: str | int | tuple[str | int, ...] | None = None
    law: Any = None
    raw: bool = False  # The numbers as they are, with no range or grid inferred.
    readers: Mapping[str, type[Reader]] = field(default_factory=dict)  # `open_source` sets them.
    longest_wait: float | None = None  # Seconds that may be spent waiting for a pipe or a device.
    counts: str | int | None = None  # The column that makes a table a tally.
    points: bool = False  # Each row is a point of the unit cube.

    @property
    def columns(self) -> tuple[str | int, ...]:
        if self.column is None:
            return ()
        return tuple(self.column) if isinstance(self.column, tuple | list) else (self.column,)


class Source(ABC):
    """A stream of values, read once from the front, by one thread at a time."""

    info: SourceInfo
    reading: str = ""  # One line: how the data is read.
    finite: bool = False  # A file or an array, which is tested whole by default.
    size: int | None = None  # The number of values, where it is known in advance.
    repeatable: bool = False  # Opening the same spec again gives the same stream: no pipe.
    in_bytes: bool = False  # Raw words, whose length is told in bytes and not in values.
    columns: int = 1  # Of a table that is read row by row.
    can_jump: bool = False  # It is repeatable, and `skip` is quick.

    @abstractmethod
    def read(self, count: int) -> np.ndarray:
        """The next `count` values as `Block.values` holds them; fewer only at the end."""

    def skip(self, count: int) -> None:
        while count:
            skipped = len(self.read(min(count, _SKIP_CHUNK)))
            if not skipped:
                raise InputError(f"{self.info.spec} ends before the position to continue from")
            count -= skipped

    def get_state(self) -> object:
        """Plain data from which `set_state` continues, or None if only `skip` can."""
        return None

    def set_state(self, state: Any) -> None:
        raise NotImplementedError

    def notes(self) -> list[str]:
        """What the summary must say: what a guess took as absent by design, what was left out."""
        return []

    def misreadings(self) -> list[str]:
        """Ways in which the data may have been misread. A failing summary opens with them."""
        return []

    def excuses(self) -> list[str]:
        """What a guess took as absent by design, in short. A passing summary ends with them."""
        return []

    def close(self) -> None:  # noqa: B027
        """Release what the source itself opened."""
