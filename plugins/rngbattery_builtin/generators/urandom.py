"""The operating system's generator."""

import os
from typing import Any

import numpy as np

from rngbattery.plugin import Generator, Resolution


class Urandom(Generator):
    name = "urandom"
    description = "the operating system's generator; ignores the seed"
    reproducible = False
    resolution = Resolution.of_bits(64)

    def read(self, count: int) -> np.ndarray:
        return np.frombuffer(os.urandom(8 * count), np.uint64).copy()

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        return {"notes": ["The operating system keeps reseeding it, so it has no fixed period."]}
