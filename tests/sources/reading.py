"""Opening sources without running any test on them."""

import contextlib
import datetime
import io
import itertools
from typing import NamedTuple

import numpy as np

from rngbattery import Registry
from rngbattery._model.claimed_law import resolve_law
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.opening import open_source

REGISTRY = Registry()
NOON = datetime.datetime(2024, 1, 1, 12)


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


def read_own(content, **flags):
    """The file's own numbers, with no range or grid inferred. Binary data gives its bytes."""
    content = content.encode() if isinstance(content, str) else content
    return read_all(content, raw=True, **flags)


def read_draws(content, law, **flags):
    content = content.encode() if isinstance(content, str) else content
    return read_all(content, law=resolve_law(law, REGISTRY), **flags)


def filled(template, cells, heading=""):
    """A line for each cell `x`, which may use its index `i`, its number `n` and a time `t`."""
    times = (NOON + datetime.timedelta(seconds=1.37 * i) for i in itertools.count())
    rows = zip(np.asarray(cells).tolist(), times, strict=False)
    return heading + "".join(
        template.format(x=x, i=i, n=i + 1, t=t) + "\n" for i, (x, t) in enumerate(rows)
    )


def saved(save, *args, **keywords):
    file = io.BytesIO()
    save(file, *args, **keywords)
    return file.getvalue()


def read_text(text, encoding="utf-8", **flags):
    return read_all(text.encode(encoding), **flags)


def lines(numbers, spelling="%r"):
    return "".join(f"{spelling % number}\n" for number in np.asarray(numbers).tolist())


def npy_bytes(array):
    return saved(np.save, array)
