"""Sound data of each kind that a test may apply to."""

import dataclasses
import functools
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngbattery._basics.errors import UsageError
from rngbattery._engine.battery import Battery, Summaries
from rngbattery._engine.selection import Choice
from rngbattery._model.claimed_law import resolve_law, spell_law
from rngbattery._model.components.generator import Generator
from rngbattery._model.components.law import Law
from rngbattery._model.resolution import Resolution
from rngbattery._model.source_info import SourceInfo
from rngbattery._plugins.registry import Registry
from rngbattery._sources.objects.draws import as_draws
from rngbattery._sources.streams import stream_generators

_STREAMS = 4
_DIMENSION = 3
_POINT_BITS = 53


class _SoundGenerator(Generator):
    name = "sound"

    def __init__(self, resolution: Resolution, seed: int) -> None:
        self.resolution = Resolution(resolution.size)
        self._rng = np.random.Generator(np.random.PCG64DXSM(seed))

    def read(self, count: int) -> np.ndarray:
        return self._rng.integers(self.resolution.size, size=count, dtype=self.resolution.dtype)


@dataclass(frozen=True)
class Sound:
    """PCG64DXSM at a resolution or through a law; scrambled Sobol points for low discrepancy."""

    resolution: Resolution
    law: Any = None

    def kind_for(self, kinds: Sequence[str]) -> str:
        of_draws = "law" in kinds or (self.law is not None and "sample" in kinds)
        return "sample" if of_draws else kinds[0]

    def battery(self, choice: Choice, registry: Registry, seed: int) -> Battery:
        sound = self
        if self.law is None and "law" in choice.test.kinds:
            sound = Sound(self.resolution, _law_for(choice, registry))
        source = sound.source(self.kind_for(choice.test.kinds), registry, seed)
        return Battery([dataclasses.replace(choice, by_name=True)], source)

    def source(self, kind: str, registry: Registry, seed: int) -> SourceInfo:
        resolution = Resolution(self.resolution.size)
        facts: dict[str, Any] = {"resolution": resolution}
        if kind == "sample":
            law = resolve_law("norm" if self.law is None else self.law, registry)
            dtype = _draws(law, np.random.default_rng(0), 1).dtype
            facts = {"resolution": None, "kind": kind, "law": law, "dtype": dtype}
        elif kind == "low-discrepancy":
            resolution = Resolution.of_bits(_POINT_BITS)
            facts = {"resolution": resolution, "kind": kind, "dimension": _DIMENSION}
        elif kind == "streams":
            make = functools.partial(_SoundGenerator, resolution)
            streams = functools.partial(stream_generators, make, seed, "spawn")
            facts |= {"streams": _STREAMS, "make_streams": streams}
        return SourceInfo("sound", seed=seed, registry=registry, **facts)


def _law_for(choice: Choice, registry: Registry) -> Law:
    """The example of the first law that the test applies to."""
    for kind in registry.all("laws").values():
        if kind.example is not None:
            given = kind.example if isinstance(kind.example, str) else kind(**kind.example)
            law = resolve_law(given, registry)
            source = Sound(Resolution(2), law).source("sample", registry, 0)
            if Battery([choice], source).tests:
                return law
    raise UsageError(f"{choice.key} applies to no law that has an example: give --dist")


def _draws(law: Any, rng: np.random.Generator, count: int) -> np.ndarray:
    drawn = law.sample(rng, count) if isinstance(law, Law) else law.rvs(count, random_state=rng)
    return as_draws(drawn, law, f"the sample of {spell_law(law)}")


def sound_values(source: SourceInfo, count: int, seed: int | Sequence[int]) -> np.ndarray:
    rng = np.random.Generator(np.random.PCG64DXSM(seed))
    if source.resolution is None:
        return _draws(source.law, rng, count)
    if source.kind == "iid":
        return rng.integers(source.resolution.size, size=count, dtype=source.resolution.dtype)
    from scipy.stats import qmc

    with warnings.catch_warnings(action="ignore"):  # SciPy prefers powers of two.
        points = qmc.Sobol(source.dimension, bits=_POINT_BITS, rng=rng).random(
            -(-count // source.dimension)
        )
    return (points.ravel()[:count] * source.resolution.size).astype(np.uint64)


def block_summaries(battery: Battery, values: np.ndarray) -> list[Summaries]:
    """What a run would get from each block of `values`."""
    spans = battery.schedule.blocks(0, len(values))
    return [battery.summarize(values[start:stop], start) for start, stop in spans]
