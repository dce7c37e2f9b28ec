"""Birthday spacings of words far apart.

At a stride of 2^k, a generator modulo a power of two acts like one with k fewer bits of state.
Statistic and null law: those of `birthday`, on points of 2 and 8 words, taken from the first
262,144 words at each stride of 2^4, 2^8 ... 2^20. Limits: 256 points.
"""

import numpy as np

from rngbattery.plugin import Block, NotEnoughData, Outcome
from rngbattery_builtin.tests.classic.birthday import MIN_POINTS, repeated_spacings
from rngbattery_builtin.tests.collision_law import poisson_two_sided
from rngbattery_builtin.tests.words import ENDS, WordTest, about

_STRIDES = (2**4, 2**8, 2**12, 2**16, 2**20)
_DIMENSIONS = (2, 8)
_KEPT = 2**18

Summary = dict[int, np.ndarray]  # The words at each stride.


class DecimatedSpacings(WordTest[Summary]):
    name = "decimated_spacings"
    description = "repeated spacings between points made of words far apart"
    endangers = "strided or parallel use of one stream"
    tags = ("classic", "slow")
    opt_in = True

    def summarize(self, block: Block) -> Summary:
        start = block.start // self.resolution.values_per_word
        return {
            stride: block.words[-start % stride :: stride].copy()
            for stride in _STRIDES
            if start < stride * _KEPT
        }

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        shared = earlier.keys() & later.keys()
        return earlier | later | {s: np.concatenate([earlier[s], later[s]]) for s in shared}

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        outcomes = [
            self._judge(words[:_KEPT], stride, end, d)
            for stride, words in (summary or {}).items()
            for end in ENDS
            for d in _DIMENSIONS
            if words.size >= MIN_POINTS * d
        ]
        if not outcomes:
            raise NotEnoughData(self.values_for(MIN_POINTS * _DIMENSIONS[0] * _STRIDES[0]))
        return outcomes

    def _judge(self, words: np.ndarray, stride: int, end: str, d: int) -> Outcome:
        words.flags.writeable = False  # Like a block's words, so that a kernel is compiled once.
        repeats, mean, slack = repeated_spacings(words, self.resolution.word_bits, end, d)
        message = (
            f"{repeats:,} spacings repeat among points from the {end} bits of {d} words that are "
            f"{stride:,} apart, where {about(mean)} would be usual"
        )
        log10_p = poisson_two_sided(repeats, mean, slack)
        return Outcome(f"stride {stride},{end},d={d}", repeats, None, log10_p, message)
