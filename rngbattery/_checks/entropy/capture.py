"""Reading a source's own numbers, with no range inferred and nothing rescaled."""

import contextlib
import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._basics.units import parse_duration
from rngbattery._checks.entropy.options import ENOUGH, MOST_BY_DEFAULT, EntropyOptions
from rngbattery._model.arguments import SourceLike
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.resolution import Resolution
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.stream_list import open_streams

Progress = Callable[[str, float], None]  # What is being done, and the share of it that is.

_PIECE = 2**14


@dataclass(frozen=True)
class Capture:
    numbers: np.ndarray
    spec: str
    reading: str
    seed: int | None
    declared: Resolution | None  # The range of a generator.
    guessed_bytes: bool  # No --format said that each byte is a number.
    limit: int  # The most samples to assess.
    cut: bool  # The source has more, and the user did not ask to leave it.
    notes: list[str]


def read_capture(
    given: SourceLike, options: EntropyOptions, registry: Catalogue, progress: Progress
) -> Capture:
    shared = options.shared
    seconds = None if shared.time is None else parse_duration(shared.time)
    deadline = time.monotonic() + (seconds or math.inf)
    reading = ReadOptions(shared.format, column=shared.column, raw=True, longest_wait=seconds)
    source = open_streams(given, reading, shared.seed, registry, shared.streams, shared.seeding)
    with contextlib.closing(source):
        info = source.info
        has_end = source.finite or (info.captured and not _is_device(given))
        limit = options.length or (MOST_BY_DEFAULT if has_end else ENOUGH)
        word = min(info.resolution.bits, 8) if info.resolution else 8
        count = -(-limit * (shared.bits or 1) // word) if options.packed else limit
        numbers = _read(source, count, deadline, progress)
        notes = source.notes()
        # A read that the time limit cut short has a note from the source.
        if len(numbers) < count and not len(numbers) % _PIECE and time.monotonic() >= deadline:
            notes.append("The time ran out, and what had been read by then was assessed.")
        full = options.length is None and len(numbers) == count
        cut = full and has_end and len(source.read(1)) > 0
    if len(numbers) < (1 if options.packed else 2):
        raise InputError(
            f"{info.spec} gave {len(numbers)} of the 2 samples that any estimate needs"
        )
    if info.resolution and info.resolution.low:  # A generator's values are counted from zero.
        low = info.resolution.low
        numbers = numbers.astype(np.int64 if low < 0 else np.uint64) + low
    is_bytes = numbers.dtype == np.uint8 and info.captured and not hasattr(given, "__array__")
    guessed = is_bytes and shared.format is None
    return Capture(
        numbers, info.spec, source.reading, info.seed, info.resolution, guessed, limit, cut, notes
    )


def _is_device(given: SourceLike) -> bool:
    return isinstance(given, str | os.PathLike) and Path(given).is_char_device()


def _read(source: Source, count: int, deadline: float, progress: Progress) -> np.ndarray:
    expected = min(count, source.size or count)
    piece = source.read(min(_PIECE, count))
    numbers, held = np.empty(count, piece.dtype), 0  # What is not filled takes no memory.
    while True:
        numbers[held : held + len(piece)] = piece
        held += len(piece)
        progress("Reading", held / expected)
        if len(piece) < _PIECE or held == count or time.monotonic() >= deadline:
            return numbers[:held]
        piece = source.read(min(_PIECE, count - held))
