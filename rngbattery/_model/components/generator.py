"""Generators: seeded sources of integers."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Literal

import numpy as np

from rngbattery._model.dither import cell_points
from rngbattery._model.resolution import Resolution


class Generator(ABC):
    """Built as `Class(seed, **parameters)`, with the parameters of a spec such as `name:a=5`.

    The seed is a non-negative integer. The output must not depend on how reads are cut.
    """

    name: ClassVar[str]
    description: ClassVar[str] = ""
    kind: ClassVar[Literal["iid", "low-discrepancy"]] = "iid"
    reproducible: ClassVar[bool] = True

    resolution: Resolution
    dimension: int = 1  # Consecutive outputs that make one point of a low-discrepancy source.

    def __init__(self, seed: int) -> None:
        self.seed = seed

    @abstractmethod
    def read(self, count: int) -> np.ndarray:
        """A new array of the next `count` outputs: integers within `resolution`."""

    def uniforms(self, count: int) -> np.ndarray:
        """The next `count` outputs as floats strictly inside (0, 1)."""
        outputs = self.read(count)
        low = self.resolution.low
        return cell_points(outputs - low if low else outputs, self.resolution.size)

    def advance(self, count: int) -> None:
        """Optional: skip `count` outputs, in a time that hardly grows with `count`."""
        raise NotImplementedError

    def jump(self) -> None:
        """Optional: move far ahead, to the start of the next parallel stream."""
        raise NotImplementedError

    def get_state(self) -> Any:
        """Optional: a copy of the state, as numbers, text, arrays, lists and dicts of them."""
        raise NotImplementedError

    def set_state(self, state: Any) -> None:
        """Optional: continue from what `get_state` returned."""
        raise NotImplementedError

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        """Optional: what the parameters and the state prove, without moving the generator.

        Any of `state_bits`, `period`, `full_period`, `longest_period`, `broken_conditions`,
        `notes` and `spectral`, as docs/generators.md describes them. None stands for unknown.
        The answer must be quick and repeatable, unless `thorough`: then it is worked out in a
        process of its own, which is ended at a time limit.
        """
        return {}
