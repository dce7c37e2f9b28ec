"""Sound data of each kind that a test may apply to."""

import functools
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rngbattery._engine.battery import Battery, Summaries
from rngbattery._engine.selection import Choice
from rngbattery._model.components.generator import Generator
from rngbattery._model.resolution import Resolution
from rngbattery._model.scipy_laws import parse_law
from rngbattery._model.source_info import SourceInfo
from rngbattery._plugins.registry import Registry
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
        return "sample" if self.law is not None and "sample" in kinds else kinds[0]

    def battery(self, choice: Choice, registry: Registry, seed: int) -> Battery:
        kind = self.kind_for(choice.test.kinds)
        resolution = Resolution(self.resolution.size)
        facts: dict[str, Any] = {"resolution": resolution}
        if kind == "sample":
            law = parse_law("norm" if self.law is None else self.law)
            dtype = np.asarray(law.rvs(1, random_state=0)).dtype
            facts = {"resolution": None, "kind": kind, "law": law, "dtype": dtype}
        elif kind == "low-discrepancy":
            resolution = Resolution.of_bits(_POINT_BITS)
            facts = {"resolution": resolution, "kind": kind, "dimension": _DIMENSION}
        elif kind == "streams":
            make = functools.partial(_SoundGenerator, resolution)
            streams = functools.partial(stream_generators, make, seed, "spawn")
            facts |= {"streams": _STREAMS, "make_streams": streams}
        return Battery([choice], SourceInfo("sound", seed=seed, registry=registry, **facts))


def sound_values(source: SourceInfo, count: int, seed: int | Sequence[int]) -> np.ndarray:
    rng = np.random.Generator(np.random.PCG64DXSM(seed))
    if source.resolution is None:
        return np.asarray(source.law.rvs(count, random_state=rng))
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
