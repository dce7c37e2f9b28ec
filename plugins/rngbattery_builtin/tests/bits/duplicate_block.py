"""A stream that cycles, or a capture that holds a stretch twice.

Statistic: whether two windows of 128 bits' worth of data are equal, at any two byte offsets.
Windows are sampled by their content, so both copies of one are taken or neither.
Null law: two windows agree with chance 2^-128 at most, even if they overlap; that times the number
of pairs bounds the p-value. Limits: 256 bytes. One window in 256 is compared within its block, and
up to 2^18 across the whole run: at 1 GiB, a distant copy must span some 16 KiB.
"""

import functools
import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from rngbattery.plugin import Block, NotEnoughData, Outcome, SourceInfo, kernel, trailing_zeros
from rngbattery_builtin.tests.words import WordTest

_ANCHOR = 1  # A sampled window follows this byte.
_SPACING = 256
_KEPT = 2**18
_MIN_BYTES = 256
_MIXER = np.uint64(0xD1342543DE82EF95)

# The symbols read, rows of (digest, offset, window...), and the offsets of two equal windows.
Summary = tuple[int, np.ndarray, tuple[int, int] | None]


def _load(kind: Any, context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.load(builder.bitcast(builder.gep(data, [args[1]]), kind.as_pointer()), align=1)


@intrinsic
def _eight_bytes(typing_context: Any, data: Any, offset: Any) -> Any:
    return types.uint64(data, types.int64), functools.partial(_load, ir.IntType(64))


@intrinsic
def _anchors_in_64_bytes(typing_context: Any, data: Any, offset: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.IntType(8), 64)
        loaded = _load(vector, context, builder, signature, args)
        equal = builder.icmp_unsigned("==", loaded, ir.Constant(vector, [_ANCHOR] * 64))
        return builder.bitcast(equal, ir.IntType(64))

    return types.uint64(data, types.int64), build


@kernel
def _sample_windows(data: np.ndarray, start: int, bound: np.uint64, rows: np.ndarray) -> int:
    span, count = rows.shape[1] - 2, 0
    for chunk in range(0, data.size - 64 - 8 * span, 64):
        anchors = _anchors_in_64_bytes(data, chunk)  # type: ignore[call-arg]
        while anchors != np.uint64(0) and count < len(rows):
            offset = chunk + trailing_zeros(anchors) + 1
            anchors &= anchors - np.uint64(1)
            digest = np.uint64(0)
            for i in range(span):
                rows[count, 2 + i] = _eight_bytes(data, offset + 8 * i)  # type: ignore[call-arg]
                digest = (digest ^ digest >> np.uint64(29) ^ rows[count, 2 + i]) * _MIXER
            rows[count, 0], rows[count, 1] = digest, start + offset
            count += int(digest <= bound)
    return count


class DuplicateBlock(WordTest):
    name = "duplicate_block"
    description = "a cycle, or a stretch that occurs twice"
    endangers = "every use: part of the data is a copy, so error bars are too small"
    tags = ("bits", "repeats")

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        size = self.resolution.size
        # The symbols are the stream's bytes if all of them are random, else one from each value.
        self._whole_bytes = self.is_byte_stream and (size == 2 or size >= 256)
        self._symbol_bits = 8 if self._whole_bytes else math.log2(size / -(-size // 256))
        self._span = math.ceil(16 / self._symbol_bits)
        self._unit = "byte" if self._whole_bytes else "value"

    def _bound(self, symbols: int) -> np.uint64:
        """The largest digest that is kept, once `symbols` have been read."""
        halvings = ((symbols - 1) // (_KEPT * _SPACING)).bit_length() if symbols else 0
        return np.uint64((2 ** min(56 + round(self._symbol_bits), 64) - 1) >> halvings)

    def summarize(self, block: Block) -> Summary:
        if self._whole_bytes:
            data, start = block.words.view(np.uint8), self.bytes_at(block.start)
        else:
            values, start = block.values, block.start
            if self.resolution.bits >= 16:  # Low bits alone may cycle in a stream that does not.
                values = values ^ values >> (self.resolution.bits - 8)
            data = values.astype(np.uint8)
            data.flags.writeable = False
        rows = np.empty((2 * data.size // _SPACING + 64, 2 + self._span), np.uint64)
        rows = rows[: _sample_windows(data, start, self._bound(0), rows)]
        end = start + data.size
        return end, rows.compress(rows[:, 0] <= self._bound(end), 0), _equal_windows(rows)

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        end, rows = later[0], earlier[1]
        if self._bound(end) != self._bound(earlier[0]):
            rows = rows.compress(rows[:, 0] <= self._bound(end), 0)
        return end, np.concatenate([rows, later[1]])[: 2 * _KEPT], earlier[2] or later[2]

    def evaluate(self, summary: Summary | None) -> Outcome:
        needed = _MIN_BYTES + 8 * self._span
        if summary is None or summary[0] < needed:
            raise NotEnoughData(
                needed * 8 // self.source.value_bits if self._whole_bytes else needed
            )
        symbols, rows, nearby = summary
        copies = nearby or _equal_windows(rows)
        if copies is None:
            return Outcome(
                log10_p=0.0, message=f"no two of {len(rows):,} sampled windows are equal"
            )
        first, second = copies
        log2_p = 2 * math.log2(symbols) - 1 - 8 * self._span * self._symbol_bits
        return Outcome(
            statistic=second - first,
            log10_p=log2_p * math.log10(2),
            message=f"the data at {self._unit} {first:,} comes again {second - first:,} "
            f"{self._unit}s later: the stream cycles, or holds a stretch twice",
            details={"first": first, "second": second, "unit": self._unit},
        )


def _equal_windows(rows: np.ndarray) -> tuple[int, int] | None:
    digests = np.sort(rows[:, 0])
    repeated = digests[1:][digests[1:] == digests[:-1]]
    if not repeated.size:
        return None
    offsets: dict[bytes, int] = {}
    for row in rows[np.isin(rows[:, 0], repeated)]:
        first = offsets.setdefault(row[2:].tobytes(), int(row[1]))
        if first != row[1]:
            return first, int(row[1])
    return None
