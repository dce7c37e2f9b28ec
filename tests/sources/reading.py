"""Opening sources without running any test on them."""

import contextlib
import io
from typing import NamedTuple

import numpy as np

from rngbattery import Registry
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.opening import open_source

REGISTRY = Registry()


class Read(NamedTuple):
    source: Source
    values: np.ndarray
    notes: str

    @property
    def resolution(self):
        return self.source.info.resolution

    @property
    def numbers(self):
        """The integers as they were written."""
        return [value + self.resolution.low for value in self.values.tolist()]


def opened(given, seed=None, **flags):
    return contextlib.closing(open_source(given, ReadOptions(**flags), seed, REGISTRY))


def read_all(given, limit=2**22, step=2**16, **flags):
    with opened(given, **flags) as source:
        pieces = [source.read(min(step, limit))]
        while len(pieces[-1]) == step and len(pieces) * step < limit:
            pieces.append(source.read(step))
        return Read(source, np.concatenate(pieces), " ".join(source.notes()))


def read_text(text, encoding="utf-8", **flags):
    return read_all(text.encode(encoding), **flags)


def lines(numbers, spelling="%r"):
    return "".join(f"{spelling % number}\n" for number in np.asarray(numbers).tolist())


def npy_bytes(array):
    saved = io.BytesIO()
    np.save(saved, array)
    return saved.getvalue()
