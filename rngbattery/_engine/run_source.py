"""The source of a run, as its options describe it."""

import contextlib
import dataclasses
import hashlib
import math
import os
from pathlib import Path
from typing import Any

from rngbattery._basics.units import parse_duration
from rngbattery._engine.options import MAX_STREAMS, RunOptions
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.claimed_law import resolve_law, spell_law
from rngbattery._model.source_info import SourceInfo
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.points import is_engine, open_points
from rngbattery._sources.stream_list import open_streams

_IDENTIFYING_VALUES = 2**14
_FILE_SAMPLES = 1024
_SAMPLE_BYTES = 2**16


def open_for(given: object, options: RunOptions, registry: Catalogue) -> Source:
    law = None if options.dist is None else resolve_law(options.dist, registry)
    reading = ReadOptions(
        format=options.format,
        bits=options.bits,
        range=options.range,
        column=options.column,
        law=law,
        counts=options.counts,
        longest_wait=None if options.time is None else parse_duration(options.time),
    )
    if options.points or is_engine(given):
        source = open_points(given, reading, registry)
    else:
        source = open_streams(
            given, reading, options.seed, registry, options.streams, options.seeding
        )
    source.info = dataclasses.replace(_rounded(source.info, options.precision), registry=registry)
    return source


def _rounded(info: SourceInfo, precision: str | float | None) -> SourceInfo:
    if precision is None or isinstance(precision, str):
        return dataclasses.replace(info, precision=precision or info.precision)
    places = round(-math.log10(precision))
    decimals = places if math.isclose(10.0**-places, precision) else None
    return dataclasses.replace(info, step=precision, decimals=decimals, digits=None)


def identity(given: object, options: RunOptions, registry: Catalogue) -> dict[str, Any]:
    """What tells one repeatable stream from another, wherever it is opened."""
    with contextlib.closing(open_for(given, options, registry)) as source:
        info, first = source.info, source.read(_IDENTIFYING_VALUES)
        content = repr(first.tolist()).encode() if first.dtype.hasobject else first.tobytes()
        return {
            "seed": info.seed,
            "source": "a file" if source.finite else info.spec,
            "number of streams": info.streams,
            "seeding": info.seeding,
            "law": None if info.law is None else spell_law(info.law),
            "range": info.resolution and [info.resolution.low, info.resolution.size],
            "number of values": source.size,
            "file digest": _file_digest(given) if source.finite else None,
            "data digest": hashlib.sha256(content).hexdigest()[:16],
        }


def _file_digest(given: object) -> str | None:
    """Of the whole file up to 64 MiB, and beyond that of as much, spread evenly over it."""
    if isinstance(given, list | tuple):
        paths = [item for item in given[:MAX_STREAMS] if isinstance(item, str | os.PathLike)]
        return " ".join(filter(None, map(_file_digest, paths))) or None
    if not isinstance(given, str | os.PathLike) or not Path(given).is_file():
        return None
    size = Path(given).stat().st_size
    digest = hashlib.sha256(str(size).encode())
    with Path(given).open("rb") as file:
        for offset in range(0, size, max(size // _FILE_SAMPLES, _SAMPLE_BYTES)):
            file.seek(offset)
            digest.update(file.read(_SAMPLE_BYTES))
    return digest.hexdigest()[:16]
