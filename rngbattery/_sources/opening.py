"""Deciding what a SOURCE argument is."""

import sys
from typing import Any

import numpy as np

from rngbattery._registry import Registry
from rngbattery._resolution import Resolution
from rngbattery._sources.base import ReadOptions, Source, SourceInfo
from rngbattery._sources.generator_source import open_generator


class _Pipe(Source):
    def __init__(self, bits: int) -> None:
        self.info = SourceInfo("-", Resolution.of_bits(bits))
        self._dtype = np.dtype(f"<u{bits // 8}")

    def read(self, count: int) -> np.ndarray:
        values = np.empty(count, self._dtype)
        return values[: sys.stdin.buffer.readinto(values) // values.itemsize]  # type: ignore


def open_source(given: Any, options: ReadOptions, seed: int | None, registry: Registry) -> Source:
    if isinstance(given, Source):
        return given
    if given == "-":
        return _Pipe(int((options.format or "u32")[1:]))
    return open_generator(given, seed, registry)
