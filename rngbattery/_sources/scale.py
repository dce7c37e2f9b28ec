"""The map from numbers to values counted from zero."""

from abc import ABC, abstractmethod

import numpy as np

from rngbattery._model.resolution import Resolution

_NOISE_SEED = 0x5CA1E


class Misfit(Exception):
    """The number at `index` of those just given does not belong. `reason` ends a sentence."""

    def __init__(self, index: int, reason: str) -> None:
        super().__init__(reason)
        self.index, self.reason = index, reason


class Scale(ABC):
    resolution: Resolution
    description: str

    @abstractmethod
    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        """`numbers`, which begin at position `start`, as values of `resolution`."""

    def notes(self) -> list[str]:
        return []


def refuse_any(wrong: np.ndarray, reason: str) -> None:
    if wrong.any():
        raise Misfit(int(wrong.argmax()), reason)


def noise_at(start: int, count: int) -> np.ndarray:
    """Sound floats in [0, 1) that depend on position alone."""
    return np.random.Generator(np.random.PCG64DXSM(_NOISE_SEED).advance(start)).random(count)
