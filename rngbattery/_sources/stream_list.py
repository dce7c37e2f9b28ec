"""Several sources as parallel streams, which give one number each in turn."""

import contextlib
import dataclasses
import os
from collections.abc import Sequence

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.components.law import Law
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.container.byte_input import ByteInput
from rngbattery._sources.data_source import DataSource
from rngbattery._sources.generator_source import GeneratorSource, draw_seed
from rngbattery._sources.numbers import Numbers, PiecewiseNumbers
from rngbattery._sources.objects.foreign import as_generator
from rngbattery._sources.opening import open_source
from rngbattery._sources.streams import interleave

_PIECE = 2**18  # Numbers of all streams together.
_NAMED = 3
_UNEVEN = "The streams differ in length: anything beyond the shortest was not tested."


def open_streams(
    given: object,
    options: ReadOptions,
    seed: int | None,
    registry: Catalogue,
    count: int | None,
    seeding: str | None,
) -> Source:
    """`given` as one source, or as parallel streams if it is a list of sources or has a `count`."""
    if isinstance(given, list | tuple) and given and _are_sources(given, count, registry):
        if count not in (None, len(given)):
            raise UsageError(f"--streams is {count}, but {len(given)} sources were given")
        if len(given) < 2 or seeding:
            raise UsageError("a list of streams needs two sources or more, and no --seeding")
        return _open_list(given, options, seed, registry)
    source = open_source(given, options, seed, registry)
    if count is None:
        return source
    with contextlib.closing(source):
        return interleave(source, count, seeding)


def _are_sources(items: Sequence[object], count: int | None, registry: Catalogue) -> bool:
    """Without a count, a list of arrays is the rows of one source, and words are its labels."""

    def is_source(item: object) -> bool:
        if isinstance(item, str):
            named = item.partition(":")[0] in ("py", *registry.all("generators"))
            return count is not None or named or ("." in item and os.path.lexists(item))
        if isinstance(item, os.PathLike) or callable(item) or hasattr(item, "read"):
            return True
        if count is not None:
            return isinstance(item, bytes) or not np.isscalar(item)
        return as_generator(item) is not None

    return all(map(is_source, items))


def _open_list(
    items: Sequence[object], options: ReadOptions, seed: int | None, registry: Catalogue
) -> Source:
    first_seed = draw_seed() if seed is None else seed
    with contextlib.ExitStack() as opened:
        sources = []
        for index, item in enumerate(items):
            sources.append(open_source(item, options, first_seed + index, registry))
            opened.callback(sources[-1].close)
        specs = [source.info.spec for source in sources]
        spec = ", ".join(specs[:_NAMED]) + f" and {len(specs) - _NAMED} more" * (
            len(specs) > _NAMED
        )
        seeded = any(source.info.seed is not None for source in sources)
        numbers = _InTurn([_numbers_of(source) for source in sources], spec)
        _refuse_unlike(sources)
        # The range is guessed once more, from the numbers of all streams together.
        joined = DataSource(numbers, spec, options, first_seed if seeded else None)
        joined.info = dataclasses.replace(joined.info, streams=len(sources), seeding="given")
        opened.pop_all()
        return joined


def _refuse_unlike(sources: list[Source]) -> None:
    """Ranges that were guessed one by one differ a little. More than that is no guess."""
    first = sources[0].info
    for other in (source.info for source in sources):
        if first.resolution and other.resolution and first.resolution != other.resolution:
            sizes = first.resolution.size, other.resolution.size
            declared = all(isinstance(source, GeneratorSource) for source in sources)
            if declared or max(sizes) >= 2 * min(sizes):
                raise UsageError(
                    f"streams need one range, but {first.spec} gives {first.resolution} and "
                    f"{other.spec} gives {other.resolution}. For files, --bits or --range sets it"
                )


def _numbers_of(source: Source) -> Numbers:
    if isinstance(source, DataSource) and not isinstance(source.info.law, Law):
        return source.numbers
    if isinstance(source, GeneratorSource) and source.info.kind == "iid":
        return _Outputs(source)
    raise UsageError(f"{source.info.spec} cannot be a stream: it does not give i.i.d. numbers")


class _Outputs(PiecewiseNumbers):
    def __init__(self, source: GeneratorSource) -> None:
        super().__init__(ByteInput(None, source.info.spec, repeatable=source.repeatable))
        self._source, self.resolution = source, source.generator.resolution
        self.form, self.is_raw = "generator", True
        self.dtype = np.dtype(np.int64 if self.resolution.low < 0 else np.uint64)

    def next_piece(self) -> np.ndarray:
        low = self._source.generator.resolution.low
        return self._source.read(2**14).astype(self.dtype) + self.dtype.type(low)


class _InTurn(PiecewiseNumbers):
    """It ends with the shortest stream."""

    def __init__(self, streams: list[Numbers], name: str) -> None:
        super().__init__(ByteInput(None, name))
        self._streams = streams
        for stream in streams:
            self.content.owned.callback(stream.close)
            self.remarks.parts.append(stream.remarks)
        forms = dict.fromkeys(stream.form for stream in streams)
        self.form = f"{len(streams)} streams in turn, each {' or '.join(forms)}"
        self.dtype = np.result_type(*(stream.dtype for stream in streams))
        if self.dtype.kind == "f" and any(stream.dtype.kind != "f" for stream in streams):
            if any(stream.dtype.kind == "f" for stream in streams):
                raise UsageError(f"{name} do not compare: some give floats, and some integers")
            self.dtype = np.dtype(np.uint64)
        self.resolution = next((s.resolution for s in streams if s.resolution), None)
        self.labels = streams[0].labels
        if any(stream.labels != self.labels for stream in streams):
            raise UsageError(f"{name} do not compare: they have different labels")
        self.finite = any(stream.finite for stream in streams)
        self.repeatable = all(stream.repeatable for stream in streams)
        self.printed = all(stream.printed for stream in streams)
        self.is_raw = all(stream.is_raw for stream in streams)
        self.cut = all(stream.cut for stream in streams)

    def next_piece(self) -> np.ndarray | None:
        parts = [stream.read(_PIECE // len(self._streams) + 1) for stream in self._streams]
        steps = min(map(len, parts))
        if steps < max(map(len, parts)):
            self.remarks.note(_UNEVEN)
        columns = [part[:steps] for part in parts]
        return np.stack(columns, 1, dtype=self.dtype, casting="unsafe").ravel() if steps else None

    def locate(self, index: int) -> str:
        step, stream = divmod(index, len(self._streams))
        return f"value {step + 1:,} of {self._streams[stream].name}"
