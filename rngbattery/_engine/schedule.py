"""Where blocks, segments and looks fall. All of it depends on position alone."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

from rngbattery._basics.units import KIB, MIB
from rngbattery._model.components.share import Share

FIRST_BLOCK = 64 * KIB
LARGEST_BLOCK = 4 * MIB
LARGEST_SEGMENT = 256 * MIB
MAX_LOOKS = 40  # Doublings from the first block up to the longest run, 32 PiB.


@dataclass(frozen=True)
class Schedule:
    """Positions are counts of values.

    Summaries are merged block by block within a segment, then segment by segment. That fixed
    order makes even floating-point sums the same on threads, on a cluster and after a resume.
    """

    value_bits: int

    def to_bytes(self, position: int) -> int:
        return position * self.value_bits // 8

    def to_values(self, length: int) -> int:
        return length * 8 // self.value_bits

    def block_end(self, start: int) -> int:
        return self._next(start, LARGEST_BLOCK)

    def blocks(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        return self._spans(start, stop, LARGEST_BLOCK)

    def segments(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        return self._spans(start, stop, LARGEST_SEGMENT)

    def is_look(self, position: int) -> bool:
        return position >= self.to_values(FIRST_BLOCK) and position.bit_count() == 1

    def closes_segment(self, position: int) -> bool:
        return self.is_look(position) or position % self.to_values(LARGEST_SEGMENT) == 0

    def taken(self, share: Share, start: int) -> int:
        """How many values a test takes of the block that begins at `start`."""
        return self.to_values(share.bytes_of(*_bytes_of_block(self, start)))

    def _spans(self, start: int, stop: int, largest: int) -> Iterator[tuple[int, int]]:
        while start < stop:
            end = min(self._next(start, largest), stop)
            yield start, end
            start = end

    def _next(self, start: int, largest: int) -> int:
        return start + min(max(start, self.to_values(FIRST_BLOCK)), self.to_values(largest))


@functools.lru_cache(maxsize=64)  # Every test asks in turn.
def _bytes_of_block(schedule: Schedule, start: int) -> tuple[int, int]:
    return schedule.to_bytes(start), schedule.to_bytes(schedule.block_end(start))
