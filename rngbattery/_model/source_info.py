"""What a test knows of a source."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from rngbattery._model.catalogue import Catalogue
from rngbattery._model.components.generator import Generator
from rngbattery._model.resolution import Resolution


@dataclass(frozen=True)
class SourceInfo:
    """A source as a test sees it. A "sample" has a `law` and a `dtype`, and no `resolution`."""

    spec: str
    resolution: Resolution | None
    kind: Literal["iid", "low-discrepancy", "sample", "tally"] = "iid"
    seed: int | None = None
    law: Any = None  # What a sample claims to follow: a frozen scipy.stats law, or a Law.
    dtype: np.dtype | None = None  # The type that a sample's draws came in.
    digits: int | None = None  # Significant digits of a sample read from text, if rounded.
    decimals: int | None = None  # Or its fixed number of decimal places.
    dimension: int = 1  # Consecutive values that make one low-discrepancy point.
    streams: int = 1  # The values take turns among this many streams.
    make_generator: Callable[[int], Generator] | None = None  # A fresh generator from a seed.
    make_streams: Callable[[], Iterator[Generator]] | None = None  # Fresh streams, endlessly.
    registry: Catalogue | None = None
    captured: bool = False  # A file, a pipe or an array, not a generator or a function.
    seeding: str | None = None  # How the streams were made.
    precision: str | None = None  # The type that draws were rounded to, if they were widened since.
    labels: tuple[str, ...] = ()  # What the values 0, 1, ... stand for, if a text named them.
    # Of a "tally": the count of each value. Without a law, values are counted from zero.
    tally: Mapping[Any, int] | None = field(default=None, compare=False)
    as_written: bool = True  # False for floats, whose values are steps of a grid.
    step: float | None = None  # Draws were rounded to its multiples, as `precision` declared.

    @property
    def rounded_to(self) -> float | None:
        """The step of a sample's rounding, whether it was declared or is that of its text."""
        return self.step or (None if self.decimals is None else 10.0**-self.decimals)

    def name_of(self, value: int) -> str:
        """A value of `Block.values`, as the user wrote it."""
        if value < len(self.labels):
            return repr(self.labels[value])
        if self.resolution and not self.as_written:
            return f"{int(value) / self.resolution.size:.6g}"
        return str(int(value) + (self.resolution.low if self.resolution else 0))

    @functools.cached_property
    def value_bits(self) -> int:
        """What one value counts for in lengths. It never depends on how a file spells it."""
        if self.resolution is None:  # A power of two, so that blocks hold whole draws.
            return 64 << min((getattr(self.law, "width", 1) - 1).bit_length(), 13)
        return 1 if self.resolution.size == 2 else 8 * self.resolution.dtype.itemsize
