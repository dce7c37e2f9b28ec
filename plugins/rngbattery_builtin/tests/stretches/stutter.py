"""A stretch in which bytes or words come twice, as when a source is read faster than it changes.

Statistic: how many of 64 consecutive bytes equal the one a lag of 1 to 12 further on, at one place
in each 4,096. Where the stream is not plain bytes, the low byte of each value stands for it.
Null law: whatever came before, each byte matches with chance q at most (1/256 for plain bytes), so
the count is at most binomial. Its tail is summed over the places and lags. Limits: 76 bytes, and a
stretch must span about 4,200.
"""

import bisect
import math

import numpy as np
from llvmlite import ir

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, SourceInfo, kernel
from rngbattery_builtin.tests.simd import WORD, Load, at_index, in_python
from rngbattery_builtin.tests.stretches.stretch import (
    NOTHING_FOUND,
    Stretch,
    StretchTest,
    is_isolated,
)

_LAGS = (1, 2, 3, 4, 6, 8, 12)
_TRIALS, _WIDTH, _SPACING = 64, 76, 4096
_NOTABLE = 32.0  # Bits of evidence. Less is common in a long run, and is given p = 1.

_Summary = tuple[int, int, Stretch | None]  # The values read, the places, and the finding.


def _matches_in_python(data: np.ndarray, at: int) -> int:
    counts = (np.sum(data[at:][:_TRIALS] == data[at + lag :][:_TRIALS]) for lag in _LAGS)
    return int.from_bytes(bytes(map(int, counts)), "little")


@in_python(_matches_in_python)
@at_index
def _matches(builder: ir.IRBuilder, load: Load) -> ir.Value:
    """The count at each lag, in a byte of its own."""
    simd, packed = ir.VectorType(ir.IntType(8), _TRIALS), WORD(0)
    for index, lag in enumerate(_LAGS):
        equal = builder.icmp_unsigned("==", load(simd, 0), load(simd, lag))
        count = builder.ctpop(builder.bitcast(equal, WORD))
        packed = builder.or_(packed, builder.shl(count, WORD(8 * index)))
    return packed


@kernel
def _count_matches(data: np.ndarray, spacing: int, counts: np.ndarray) -> None:
    for place in range(counts.size):
        counts[place] = _matches(data, place * spacing)


class Stutter(StretchTest):
    name = "stutter"
    description = "a stretch in which bytes or words come twice"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        size = self.resolution.size
        self._chance = 1 / 256 if self.is_byte_input else -(-size // 256) / size
        self._unit = "byte" if self.is_byte_input else "value"
        self._notable = bisect.bisect(range(_TRIALS + 1), _NOTABLE, key=self._evidence)

    def _values_in(self, symbols: int) -> int:
        return symbols * 8 // self.source.value_bits if self.is_byte_input else symbols

    def _evidence(self, count: int) -> float:
        return -pvalues.binomial_upper(count, _TRIALS, self._chance) / math.log10(2)

    def summarize(self, block: Block) -> _Summary:
        data = block.words.view(np.uint8) if self.is_byte_input else block.values
        end = block.start + len(block)
        if data.size < _WIDTH:
            return end, 0, None
        sampled, spacing, places = data, _SPACING, (data.size - _WIDTH) // _SPACING + 1
        if data.itemsize > 1:
            rows = np.lib.stride_tricks.sliding_window_view(data, _WIDTH)[::_SPACING]
            sampled, spacing = rows.astype(np.uint8).ravel(), _WIDTH
            sampled.flags.writeable = False
        packed = np.empty(places, np.uint64)
        _count_matches(sampled, spacing, packed)
        counts = packed.view(np.uint8).reshape(-1, 8)
        if counts.max() < self._notable:
            return end, places, None
        index = int(counts.max(0).argmax())
        return end, places, self._located(block, data, _LAGS[index], counts[:, index])

    def _located(self, block: Block, data: np.ndarray, lag: int, counts: np.ndarray) -> Stretch:
        usual = _TRIALS * self._chance
        level = (int(counts.max()) + 2 * usual) / 3
        high = np.append(counts > level, False)
        first = int(high.argmax())
        last = first + int(high[first:].argmin())
        offset = max(first - 1, 0) * _SPACING
        near = data[offset : last * _SPACING + _WIDTH].astype(np.uint8)
        gain = np.append(0, np.cumsum((near[lag:] == near[:-lag]) - level / _TRIALS))
        end = int((gain - np.minimum.accumulate(gain)).argmax())
        begin = int(gain[:end].argmin())
        share = (gain[end] - gain[begin]) / (end - begin) + level / _TRIALS
        start, stop = (block.start + self._values_in(offset + at) for at in (begin, end + lag))
        others = np.delete(counts, np.s_[first:last])
        calm = not others.size or np.median(others) <= usual + 1
        return Stretch(
            start=start,
            stop=stop,
            evidence=self._evidence(int(counts.max())),
            what=f"{share:.0%} of the {self._unit}s equal the one {lag} before",
            named=False,
            isolated=bool(calm) and is_isolated(block, start, stop),
            more=bool(high[last:].any()),
        )

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        return later[0], earlier[1] + later[1], self.joined(earlier[2], later[2])

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None or not summary[1]:
            raise NotEnoughData(self._values_in(_WIDTH + 4))
        end, places, stretch = summary
        if stretch is None:
            return Outcome(log10_p=0.0, message=NOTHING_FOUND)
        return self.judged(stretch, places * len(_LAGS), end, cause=2)
