"""A shift register behind an output function of low degree.

A function of degree d in n bits of a linear generator is itself linear, of degree about n^d / d!.
Statistic and null law: those of `linear_complexity`, for 2^21 values of the lowest bit. They span
several blocks. Limits: a degree of a million. It takes seconds, so it waits until 16 GiB.
"""

import functools

import numpy as np

from rngbattery.plugin import MIB, Block, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.findings import finding, outcome_of
from rngbattery_builtin.tests.structure.linear_complexity import (
    linear_complexity,
    log10_chance_of_degree,
)
from rngbattery_builtin.tests.structure.search import GIB, SpanningTest
from rngbattery_builtin.tests.words import gather


@functools.lru_cache(1)  # Every later look asks again.
def _degree(packed: bytes) -> int:
    return linear_complexity(np.frombuffer(packed, np.uint64), 8 * len(packed))


class FilteredRegister(SpanningTest[np.ndarray]):
    name = "filtered_register"
    description = "a lowest bit that follows a linear recurrence of degree up to a million"
    endangers = "anything that must be unpredictable"
    tags = ("structure", "slow")
    opt_in = True
    start = 16 * GIB - 64 * MIB
    length = 2**21

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._first = self.start * 8 // source.value_bits
        self._end = self._first + self.values_for(self.length)

    def summarize(self, block: Block) -> np.ndarray | None:
        return gather(block.words, 0, 1, 64) if self._first <= block.start < self._end else None

    def merge(self, earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
        return np.concatenate([earlier, later])

    def evaluate(self, summary: np.ndarray | None) -> Outcome:
        if summary is None or 64 * summary.size < self.length:
            raise NotEnoughData(self._end)
        degree = _degree(summary[: self.length // 64].tobytes())
        found = finding(
            log10_chance_of_degree(degree, self.length),
            f"bit 0{self.remark()} follows a linear recurrence of degree {degree}",
            statistic=degree,
            details={"degree": degree},
        )
        return outcome_of(found, 1, "bit 0 follows no linear recurrence")
