"""Entropy estimators: bounds on the min-entropy of a noise source's samples."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

_Derived = TypeVar("_Derived")


class Symbols:
    """The samples, or their bit string, as `values` from 0 to `alphabet` - 1.

    The values that occur in the capture are numbered in their order, so `alphabet` is their
    number. It is at least 2, and so is the length.
    """

    def __init__(self, values: NDArray[np.uint8], alphabet: int) -> None:
        self.values = np.ascontiguousarray(values, np.uint8).view()
        self.values.flags.writeable = False  # All estimators read this one array.
        self.alphabet = alphabet
        self._shared: dict[object, object] = {}
        self._locks: dict[object, threading.Lock] = {}

    def __len__(self) -> int:
        return len(self.values)

    def shared(self, derive: Callable[["Symbols"], _Derived]) -> _Derived:
        """`derive(self)`, computed once for all the estimators that ask for it."""
        with self._locks.setdefault(derive, threading.Lock()):
            if derive not in self._shared:
                self._shared[derive] = derive(self)
        return cast(_Derived, self._shared[derive])


class EntropyEstimator(ABC):
    """One bound on the min-entropy. The lowest of all the estimators' bounds is the assessment."""

    name: ClassVar[str]
    description: ClassVar[str] = ""
    # What a low estimate says of the source. It follows the words "which suggests that".
    finding: ClassVar[str] = ""
    binary_only: ClassVar[bool] = False  # It takes only an alphabet of two.
    tracks_drift: ClassVar[bool] = False  # It is quick, and is also drawn along the capture.
    cost: ClassVar[float] = 1.0  # Rough time, in 10 ns a symbol. Costly estimators start first.

    @abstractmethod
    def estimate(self, symbols: Symbols) -> float:
        """The min-entropy in bits a symbol. It may be called on several threads at once.

        Raise `NotApplicable`, with the reason, if these symbols allow no estimate.
        """
