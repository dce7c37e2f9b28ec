"""The map from numbers to values counted from zero."""

from abc import ABC, abstractmethod

import numpy as np

from rngbattery._model.resolution import Resolution
from rngbattery._sources.ranges.guard import Guard

_NOISE_SEED = 0x5CA1E


class Misfit(Exception):
    """The number at `index` of those just given does not belong. `reason` ends a sentence."""

    def __init__(self, index: int, reason: str) -> None:
        super().__init__(reason)
        self.index, self.reason = index, reason


class Scale(ABC):
    resolution: Resolution
    description: str
    labels: tuple[str, ...] = ()  # What the values stand for, if not for themselves.
    guard: Guard | None = None  # Where the ends of the range are a guess.

    @abstractmethod
    def values(self, numbers: np.ndarray, start: int) -> np.ndarray:
        """`numbers`, which begin at position `start`, as values of `resolution`."""

    def excuses(self) -> list[str]:
        """What the guess took as absent by design."""
        return []

    def misreadings(self) -> list[str]:
        """Other readings of the numbers, under which a failure might go away."""
        return []

    def notes(self) -> list[str]:
        return [*self.excuses(), *(self.guard.notes() if self.guard else ())]


def by_design(absence: str, remedy: str) -> str:
    return f"{absence}, which was taken as by design; {remedy}."


def refuse_any(wrong: np.ndarray, reason: str) -> None:
    if wrong.any():
        raise Misfit(int(wrong.argmax()), reason)


def noise_at(start: int, count: int) -> np.ndarray:
    """Sound floats in [0, 1) that depend on position alone."""
    return np.random.Generator(np.random.PCG64DXSM(_NOISE_SEED).advance(start)).random(count)
