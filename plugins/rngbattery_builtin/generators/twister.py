"""The Mersenne Twister, as NumPy and as Python seed it."""

import functools
import random
from typing import Any

import numpy as np

from rngbattery import UsageError
from rngbattery.plugin import Resolution
from rngbattery_builtin.generators.base import Skippable
from rngbattery_builtin.generators.numpy_generators import NumpyGenerator

_WORDS = 624
_DEGREE = 19937
_QUICKER_TO_READ = 2**22


@functools.cache
def _characteristic_polynomial() -> Any:
    from rngbattery_builtin.generators.theory.polynomials import minimal_polynomial

    return minimal_polynomial([(np.random.MT19937(0).random_raw(2 * _DEGREE) & 1).tolist()], 2)


class _Twister(NumpyGenerator, Skippable):
    algorithm = np.random.MT19937
    resolution = Resolution.of_bits(32)
    _jump_distance = 2**128

    def read(self, count: int) -> np.ndarray:
        return self._bits.random_raw(count).astype(np.uint32)

    def _skip(self, count: int) -> None:
        if count < _QUICKER_TO_READ:
            self._bits.random_raw(count, output=False)
            return
        from rngbattery_builtin.generators.theory.polynomials import xor_window_after

        # Start at the next refill: the seeded words need not obey the recurrence.
        unread = _WORDS - self._bits.state["state"]["pos"]
        self._bits.random_raw(unread)
        refills = []
        for _ in range(_DEGREE // _WORDS + 2):
            self._bits.random_raw(_WORDS)
            refills.append(self._bits.state["state"]["key"])
        words = np.concatenate(refills)
        self._load(xor_window_after(count - unread, _characteristic_polynomial(), words, _WORDS), 0)

    def jump(self) -> None:
        self._bits = self._bits.jumped()

    def _load(self, words: np.ndarray | list[int], position: int) -> None:
        key = np.array(words, np.uint32)
        self.set_state({"bit_generator": "MT19937", "state": {"key": key, "pos": position}})

    def inspect(self, thorough: bool = False) -> dict[str, Any]:
        return {"state_bits": _DEGREE, "period": 2**_DEGREE - 1, "full_period": True}


class Mt19937(_Twister):
    """`np.random.MT19937(seed)`, or with `legacy` the seeding of RandomState and std::mt19937."""

    name = "mt19937"
    description = "NumPy's Mersenne Twister"

    def __init__(self, seed: int, legacy: bool = False) -> None:
        super().__init__(seed)
        if legacy not in (True, False):
            raise UsageError(f"legacy must be true or false, not {legacy!r}")
        if legacy:
            seeded = np.random.RandomState(seed % 2**32)
            self.set_state(dict(seeded.get_state(legacy=False)))


class PythonRandom(_Twister):
    """`random.Random(seed).getrandbits(32)`. NumPy continues Python's state, free of the GIL."""

    name = "python"
    description = "the Mersenne Twister of Python's random module"

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        *words, position = random.Random(seed).getstate()[1]
        self._load(words, position)
