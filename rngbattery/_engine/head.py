"""The first values of a source, kept for what is done once the run is over."""

import contextlib
import threading
from typing import NamedTuple

import numpy as np

from rngbattery._basics.errors import BatteryError
from rngbattery._basics.units import MIB
from rngbattery._engine.schedule import Schedule
from rngbattery._sources.base import Source

_MOST_VALUES, _MOST_BYTES = 2**22, 8 * MIB


class Kept(NamedTuple):
    values: np.ndarray
    is_whole: bool  # The source has no more, as far as the run was to go.


class Head:
    """Reads for the run, and keeps what it reads until it has enough."""

    def __init__(self, source: Source, schedule: Schedule, stop: int) -> None:
        self._source, self._schedule, self._stop = source, schedule, stop
        self._most = min(_MOST_VALUES, schedule.to_values(_MOST_BYTES), stop)
        self._blocks: list[np.ndarray] = []
        self._count, self._has_ended, self._has_skipped = 0, False, False
        self._reading = threading.Lock()

    def read(self, start: int, count: int) -> np.ndarray:
        with self._reading:
            values = self._source.read(count)
            self._has_skipped |= start != self._count
            if not self._has_skipped and start < self._most:
                self._blocks.append(values)
                self._count += len(values)
                self._has_ended = len(values) < count
            return values

    def read_on(self) -> None:
        """Past the place where a run stopped. What is wrong with the rest is not its concern."""
        if self._reading.locked():
            return
        with contextlib.suppress(BatteryError, OSError):
            for start, stop in self._schedule.blocks(self._count, self._most):
                if not (self._has_ended or self._has_skipped):
                    self.read(start, stop - start)

    def kept(self, most: int | None = None) -> Kept | None:
        blocks = [block for block in list(self._blocks) if len(block)]
        if not blocks:
            return None
        ends = np.cumsum([len(block) for block in blocks])
        values = np.concatenate(blocks[: np.searchsorted(ends, most or ends[-1]) + 1])[:most]
        is_all = self._has_ended and len(values) == self._count
        return Kept(values, is_all or len(values) in (self._stop, self._source.size))
