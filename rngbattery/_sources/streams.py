"""Parallel streams of one generator, interleaved into one source."""

import dataclasses
import functools
import itertools
from collections.abc import Callable, Iterator

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._model.components.generator import Generator
from rngbattery._sources.base import Source
from rngbattery._sources.generator_source import GeneratorSource, supports
from rngbattery._sources.objects.foreign import NumpyWords


def stream_generators(
    make: Callable[[int], Generator], seed: int, seeding: str
) -> Iterator[Generator]:
    """Stream 0, 1, 2 and so on, each at its start."""
    if seeding == "sequential":
        yield from map(make, itertools.count(seed))
    elif seeding == "spawn":
        for index in itertools.count():
            child = np.random.SeedSequence(seed, spawn_key=(index,))
            yield make(int.from_bytes(child.generate_state(4).astype("<u4").tobytes(), "little"))
    else:
        leader = make(seed)
        for index in itertools.count():
            stream = make(seed)
            if supports(leader, "get_state"):
                stream.set_state(leader.get_state())
                leader.jump()
            else:
                for _ in range(index):
                    stream.jump()
            yield stream


class _Interleaved(Generator):
    name = "interleaved"

    def __init__(self, streams: list[Generator]) -> None:
        self._streams = streams
        self._turn = 0
        self.resolution = streams[0].resolution

    def _portions(self, count: int) -> list[tuple[Generator, int]]:
        """Each stream, from the one whose turn it is, with its part of the next `count` values."""
        in_turn = self._streams[self._turn :] + self._streams[: self._turn]
        self._turn = (self._turn + count) % len(in_turn)
        return [(stream, -((i - count) // len(in_turn))) for i, stream in enumerate(in_turn)]

    def read(self, count: int) -> np.ndarray:
        parts = [stream.read(portion) for stream, portion in self._portions(count) if portion]
        table = np.empty((len(parts), len(parts[0])), parts[0].dtype)
        for row, part in zip(table, parts, strict=True):
            row[: len(part)] = part
        return table.T.ravel()[:count]

    def advance(self, count: int) -> None:
        for stream, portion in self._portions(count):
            stream.advance(portion)

    def get_state(self) -> tuple[int, list[object]]:
        return self._turn, [stream.get_state() for stream in self._streams]

    def set_state(self, state: tuple[int, list[object]]) -> None:
        self._turn, states = state
        for stream, own in zip(self._streams, states, strict=True):
            stream.set_state(own)


def interleave(single: Source, count: int, seeding: str | None) -> Source:
    """`count` streams of a generator. By default they are made as its users would make them."""
    info = single.info
    seeding = seeding or ("sequential" if info.make_generator else "spawn")
    make_streams = _stream_maker(single, count, seeding)
    try:
        streams = list(itertools.islice(make_streams(), count))
    except NotImplementedError:
        others = "jump" if seeding == "spawn" else "spawn" + " or sequential" * single.repeatable
        raise UsageError(f"{info.spec} cannot {seeding}: use --seeding {others}") from None
    if any(stream.resolution != streams[0].resolution for stream in streams):
        raise UsageError(f"the range of {info.spec} depends on its seed, so streams do not compare")
    source = GeneratorSource(_Interleaved(streams), info.spec, info.seed, info.make_generator)
    source.info = dataclasses.replace(
        source.info, streams=count, seeding=seeding, make_streams=make_streams
    )
    source.reading = f"{count} streams in turn ({seeding} seeding), each a {single.reading}"
    source.repeatable = single.repeatable
    source.can_jump &= single.can_jump
    return source


def _stream_maker(single: Source, count: int, seeding: str) -> Callable[[], Iterator[Generator]]:
    info = single.info
    generator = single.generator if isinstance(single, GeneratorSource) else None
    if isinstance(generator, NumpyWords) and seeding == "jump":
        return generator.jumped
    if info.make_generator is not None and info.kind == "iid":
        return functools.partial(stream_generators, info.make_generator, info.seed or 0, seeding)
    if isinstance(generator, NumpyWords) and seeding == "spawn":
        return functools.partial(generator.spawned, count)
    if generator is not None and info.kind == "iid":
        raise UsageError(
            f"{info.spec} is already seeded, so it cannot give {seeding} streams. Give its class, "
            "a function of `seed`, or a list of generators"
        )
    raise UsageError(
        f"--streams needs a generator of i.i.d. values or {count} sources, "
        f"and {info.spec} is neither"
    )
