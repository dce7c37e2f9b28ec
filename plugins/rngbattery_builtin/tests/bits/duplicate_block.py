"""A stream that cycles, or a capture that holds a stretch twice.

Statistic: whether two windows of 128 bits' worth of data are equal, at any two byte offsets.
Each 256 bytes give one window, which begins where three bytes have their least key. That depends
on content alone, so a copy gives the same windows whatever its bytes, length and alignment.
Adjacent copies of 16 to 512 bytes, as of one packet, are looked for directly.
Null law: two windows agree with chance 2^-128 at most, even if they overlap; that times the number
of pairs bounds the p-value. Limits: 256 bytes. All windows are compared within a block and with
the 64 KiB before it, where a copy of 800 random bytes shows. Up to 2^18 are compared across the
whole run: at 1 GiB, a distant copy must span some 16 KiB.
"""

import dataclasses
import math
from typing import TypedDict

import numpy as np

from rngbattery.plugin import Block, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.stretches.contents import recognized
from rngbattery_builtin.tests.stretches.stretch import Stretch, StretchTest, is_isolated
from rngbattery_builtin.tests.stretches.windows import SPACING, equal_windows, sample_windows

_KEPT = 2**18
_EDGE = 256  # Windows at each end of a block.
_MOST_PARTS = 64
_MIN_BYTES = 256
_SHORT = 128  # Symbols.
_SURELY_A_COPY = 1024  # Symbols. Data with little entropy repeats shorter stretches by chance.
_ADVICE = (
    "Look for a buffer that was read twice, a generator that was restarted, or a short period."
)


# The stretch, the offsets of its first two copies, and whether they touch, so that it is periodic.
_Copy = tuple[Stretch, int, int, bool]


class _Summary(TypedDict):
    values: int
    symbols: int
    kept: list[np.ndarray]  # Rows of windows, in parts so that a merge need not copy them.
    head: np.ndarray
    tail: np.ndarray
    nearby: _Copy | None  # Within a block.
    across: tuple[int, int] | None  # Over the border of two blocks.


class DuplicateBlock(StretchTest):
    name = "duplicate_block"
    flaw = "copy"
    description = "a cycle, or a stretch that occurs twice"
    endangers = "every use: part of the data is a copy, so error bars are too small"
    tags = ("bits", "repeats", "stretches")
    version = 2

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        size = self.resolution.size
        # The symbols are the stream's bytes if all of them are random, else one from each value.
        self._whole_bytes = self.is_byte_input and (size == 2 or size >= 256)
        self._symbol_bits = 8 if self._whole_bytes else math.log2(size / -(-size // 256))
        self._alphabet = 256 if self._whole_bytes else min(size, 256)
        self._span = math.ceil(16 / self._symbol_bits)
        self._evidence = 8 * self._span * self._symbol_bits
        self._unit = "byte" if self._whole_bytes else "value"

    def _values_in(self, symbols: int) -> int:
        return symbols * 8 // self.source.value_bits if self._whole_bytes else symbols

    def _bound(self, symbols: int) -> np.uint64:
        """The largest rank that is kept, once `symbols` have been read."""
        halvings = ((symbols - 1) // (_KEPT * SPACING)).bit_length() if symbols else 0
        if self._span == 2 and halvings:  # Ranks begin with the least of 256 keys.
            halvings += 8
        return np.uint64(2**64 - 1 >> halvings)

    def summarize(self, block: Block) -> _Summary:
        if self._whole_bytes:
            data, start = block.words.view(np.uint8), self.bytes_at(block.start)
        else:
            values, start = block.values, block.start
            if self.resolution.bits >= 16:  # Low bits alone may cycle in a stream that does not.
                values = values ^ values >> (self.resolution.bits - 8)
            data = values.astype(np.uint8)
        rows, pair = self._searched(data, start)
        end = start + data.size
        return _Summary(
            values=block.start + len(block),
            symbols=end,
            kept=[_ranked_within(rows, self._bound(end))],
            head=rows[:_EDGE].copy(),
            tail=rows[-_EDGE:].copy(),
            nearby=pair and self._measured(block, data, start, *pair),
            across=None,
        )

    def _searched(self, data: np.ndarray, start: int) -> tuple[np.ndarray, tuple[int, int] | None]:
        """The sampled windows, and the offsets of the earliest two copies."""
        rows, adjacent = sample_windows(data, start, self._span, self._alphabet)
        return rows, min(filter(None, [adjacent, equal_windows(rows)]), key=max, default=None)

    def _measured(
        self, block: Block, data: np.ndarray, start: int, first: int, second: int
    ) -> _Copy:
        """The whole of the copy that holds the equal windows at `first` and `second`."""
        distance = second - first
        begin, length = _agreement(data[:-distance], data[distance:], first - start)
        end, periodic, what = begin + distance + length, length >= distance, None
        if periodic:  # The two windows may lie several periods apart.
            unit = data[begin : begin + distance].tobytes()
            distance = (unit + unit).find(unit, 1)
        low, high = self._values_in(begin if periodic else begin + distance), self._values_in(end)
        values, subject = (
            block.values[low + 1 : high],
            f"the data cycles (it repeats every {distance:,} {self._unit}s)",
        )
        if periodic and distance <= 256:
            what = recognized(
                values, self.resolution, data[begin:end] if self._whole_bytes else None
            )
        if not (self._whole_bytes or np.array_equal(values[distance:], values[:-distance])):
            subject = f"some bits of the values repeat every {distance:,} values"
        low, high = block.start + low, block.start + high
        stretch = Stretch(
            start=low,
            stop=high,
            evidence=self._evidence,
            what=what or subject,
            named=True,
            isolated=length >= _SURELY_A_COPY or is_isolated(block, low, high),
            more=self._searched(data[end:], 0)[1] is not None,
        )
        return stretch, start + begin, start + begin + distance, periodic

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        kept, bound = earlier["kept"], self._bound(later["symbols"])
        if bound != self._bound(earlier["symbols"]) or len(kept) > _MOST_PARTS:
            kept = [np.concatenate([_ranked_within(part, bound) for part in kept])[: 2 * _KEPT]]
        nearby = earlier["nearby"] or later["nearby"]
        if nearby and earlier["nearby"] and later["nearby"]:
            nearby = self.joined(nearby[0], later["nearby"][0]) or nearby[0], *nearby[1:]
        border = np.concatenate([earlier["tail"], later["head"]])
        return _Summary(
            values=later["values"],
            symbols=later["symbols"],
            kept=[*kept, *later["kept"]],
            head=earlier["head"],
            tail=later["tail"],
            nearby=nearby,
            across=earlier["across"] or equal_windows(border) or later["across"],
        )

    def evaluate(self, summary: _Summary | None) -> Outcome:
        needed = _MIN_BYTES + 8 * self._span
        if summary is None or summary["symbols"] < needed:
            raise NotEnoughData(self._values_in(needed))
        pairs, nearby = summary["symbols"] ** 2 / 2, summary["nearby"]
        rows = np.concatenate(summary["kept"])
        copies = nearby[1:3] if nearby else summary["across"] or equal_windows(rows)
        if copies is None:
            return Outcome(
                log10_p=0.0, message=f"no two of {len(rows):,} sampled windows are equal"
            )
        first, second = copies
        details = {"first": first, "second": second, "unit": self._unit}
        # A short copy may be a mere part of some other stretch, such as text.
        short = nearby and nearby[0]["stop"] - nearby[0]["start"] < self._values_in(_SHORT)
        cause = 1 if short else 2
        if nearby and nearby[3]:
            outcome = self.judged(nearby[0], pairs, summary["values"], cause)
            is_part = nearby[0]["stop"] - nearby[0]["start"] < 0.9 * summary["values"]
            is_still = is_part and self._values_in(second - first) <= 1
            return dataclasses.replace(
                outcome,
                statistic=second - first,
                details=details | dict(outcome.details),
                # A source that stands still has stopped, and copies nothing.
                flaw="change" if outcome.flaw == "copy" and is_still else outcome.flaw,
            )
        origin, again = (self.place(self._values_in(offset)) for offset in copies)
        size = f", for {self.extent(nearby[0]['stop'] - nearby[0]['start'])}" if nearby else ""
        by_chance = nearby and not nearby[0]["isolated"]
        reason = "the data has little entropy" if by_chance else "the stream repeats itself"
        return Outcome(
            statistic=second - first,
            log10_p=math.log10(pairs) - self._evidence * math.log10(2),
            message=f"{reason}: what begins at {origin} comes again "
            f"{second - first:,} {self._unit}s later, at {again}{size}",
            cause=0 if by_chance else cause,
            advice="" if by_chance else _ADVICE,
            details=details | {"offset": self.bytes_at(self._values_in(second))},
        )


def _ranked_within(rows: np.ndarray, bound: np.uint64) -> np.ndarray:
    return rows.compress(rows[:, 0] <= bound, 0)


def _agreement(one: np.ndarray, other: np.ndarray, inside: int) -> tuple[int, int]:
    """The start and length of the run around `inside` in which two arrays are equal."""
    unequal = np.concatenate([[True], one != other, [True]])
    begin = inside - int(unequal[inside::-1].argmax())
    return begin, int(unequal[begin + 1 :].argmax())
