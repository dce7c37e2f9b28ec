"""What the engine and the tests know of a source."""

from __future__ import annotations

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from rngbattery._errors import InputError
from rngbattery._resolution import Resolution

if TYPE_CHECKING:
    from rngbattery._kinds.generator import Generator
    from rngbattery._registry import Registry

_SKIP_CHUNK = 2**20


@dataclass(frozen=True)
class SourceInfo:
    """A source as a test sees it. A "sample" has a `law` and a `dtype`, and no `resolution`."""

    spec: str
    resolution: Resolution | None
    kind: Literal["iid", "low-discrepancy", "sample"] = "iid"
    seed: int | None = None
    law: Any = None  # The frozen scipy.stats law that a sample claims to follow.
    dtype: np.dtype | None = None  # The type that a sample's draws came in.
    digits: int | None = None  # Significant digits of a sample read from text, if rounded.
    decimals: int | None = None  # Or its fixed number of decimal places.
    dimension: int = 1  # Consecutive values that make one low-discrepancy point.
    streams: int = 1  # The values take turns among this many streams.
    make_generator: Callable[[int], Generator] | None = None  # A fresh generator from a seed.
    make_streams: Callable[[], Iterator[Generator]] | None = None  # Fresh streams, endlessly.
    registry: Registry | None = None

    @functools.cached_property
    def value_bits(self) -> int:
        """What one value counts for in lengths. It never depends on how a file spells it."""
        if self.resolution is None:
            return 64
        return 1 if self.resolution.size == 2 else 8 * self.resolution.dtype.itemsize


@dataclass(frozen=True)
class ReadOptions:
    """The flags that override guesses about data."""

    format: str | None = None
    bits: int | None = None
    range: tuple[int, int] | None = None
    column: str | int | None = None
    law: Any = None


class Source(ABC):
    """A stream of values, read once from the front, by one thread at a time."""

    info: SourceInfo
    reading: str = ""  # One line: how the data is read.
    finite: bool = False  # A file or an array, which is tested whole by default.
    size: int | None = None  # The number of values, where it is known in advance.
    repeatable: bool = False  # Opening the same spec again gives the same stream: no pipe.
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

    def get_state(self) -> Any:
        """Plain data from which `set_state` continues, or None if only `skip` can."""
        return None

    def set_state(self, state: Any) -> None:
        raise NotImplementedError

    def notes(self) -> list[str]:
        """What the summary must say: what a guess took as absent by design, what was left out."""
        return []

    def close(self) -> None:  # noqa: B027
        """Release what the source itself opened."""
