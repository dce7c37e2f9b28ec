"""The part of the stream that a costly test takes."""

import math
from dataclasses import dataclass

from rngbattery._basics.errors import UsageError
from rngbattery._basics.units import GIB, KIB


@dataclass(frozen=True)
class Share:
    """All of the `first` bytes, then a shrinking fraction that adds up to `by_1gib` at 1 GiB.

    The bytes taken grow as a power of the position, in whole pieces from the front of evenly
    spread blocks. Without `by_1gib` the test takes nothing after `first`. A `steady` share
    stops shrinking at 1 GiB, and takes `by_1gib` of every later GiB.
    """

    first: int
    by_1gib: int | None = None
    piece: int = 64 * KIB
    steady: bool = False

    def __post_init__(self) -> None:
        if self.first < 0 or self.piece < 1:
            raise UsageError("a share needs first >= 0 and piece >= 1")
        if self.by_1gib is not None and not 0 < self.first < self.by_1gib <= GIB:
            raise UsageError("a share needs 0 < first < by_1gib <= 1 GiB")

    def bytes_of(self, start: int, stop: int) -> int:
        """How much to take of the block from byte `start` to byte `stop`."""
        return min(stop - start, self._taken_by(stop) - self._taken_by(start))

    def _taken_by(self, position: int) -> int:
        if position <= self.first or self.by_1gib is None:
            return min(position, self.first)
        power = math.log(self.by_1gib / self.first) / math.log(GIB / self.first)
        if self.steady and position > GIB:
            later = self.by_1gib * position / GIB - self.first
        else:
            later = self.first * (position / self.first) ** power - self.first
        # The offset keeps rounding in pow() from moving a piece between machines.
        return self.first + math.floor(later / self.piece + 1e-6) * self.piece
