"""NumPy's 64-bit generators. Each gives `np.random.NAME(seed).random_raw()`."""

from typing import Any, ClassVar

import numpy as np

from rngbattery.plugin import Generator, Resolution
from rngbattery_builtin.generators.base import Skippable


class NumpyGenerator(Generator):
    algorithm: ClassVar[Any]

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._bits = self.algorithm(seed)

    def get_state(self) -> dict[str, Any]:
        return self._bits.state

    def set_state(self, state: dict[str, Any]) -> None:
        self._bits.state = state


class _Numpy64(NumpyGenerator):
    resolution = Resolution.of_bits(64)

    def read(self, count: int) -> np.ndarray:
        return self._bits.random_raw(count)

    def uniforms(self, count: int) -> np.ndarray:
        points = np.random.Generator(self._bits).random(count)
        # Looking for a zero costs less than writing every value again.
        if count and points.min() == 0:
            points[points == 0] = 2.0**-54
        return points


class Pcg64(_Numpy64, Skippable):
    name = "pcg64"
    description = "NumPy's default: a 128-bit LCG with the XSL-RR output"
    algorithm: ClassVar[Any] = np.random.PCG64
    _jump_distance = 0x9E3779B97F4A7C15F39CC0605CEDC835  # That of NumPy's `jumped`.

    def _skip(self, count: int) -> None:
        self._bits.advance(count % 2**128)

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        return {
            "state_bits": 128,
            "period": 2**128,
            "full_period": True,
            "notes": ["The seed also picks one of 2^127 increments."],
        }


class Pcg64Dxsm(Pcg64):
    name = "pcg64dxsm"
    description = "NumPy's PCG64 with the stronger DXSM output"
    algorithm = np.random.PCG64DXSM


class Philox(_Numpy64, Skippable):
    name = "philox"
    description = "NumPy's counter-based Philox4x64-10"
    algorithm = np.random.Philox
    _BLOCK = 4  # Outputs for each value of the counter.
    _jump_distance = _BLOCK * 2**128

    def _skip(self, count: int) -> None:
        # NumPy's `advance` counts whole blocks, and drops what is left of the current one.
        buffered = self._BLOCK - self._bits.state["buffer_pos"]
        if count > buffered:
            blocks, count = divmod(count - buffered, self._BLOCK)
            self._bits.advance(blocks % 2**256)
        self._bits.random_raw(count)

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        return {
            "state_bits": 256,
            "period": self._BLOCK * 2**256,
            "full_period": True,
            "notes": [
                "Each value of the counter gives four outputs. The seed picks a 128-bit key."
            ],
        }


class Sfc64(_Numpy64):
    name = "sfc64"
    description = "NumPy's Small Fast Chaotic generator"
    algorithm = np.random.SFC64

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        return {
            "state_bits": 256,
            "notes": ["The period depends on the seed. A counter makes it at least 2^64."],
        }
