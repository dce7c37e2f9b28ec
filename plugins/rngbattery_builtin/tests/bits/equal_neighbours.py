"""Equal neighbours, and stuck words.

Statistics: how often x[n] = x[n-1] and x[n] = x[n-2], and how often x[n] is the smallest or the
largest value. Null law: each count is binomial. Limits: 16 words. It reads every byte.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, kernel
from rngbattery_builtin.tests.words import WordTest, about, times

_EVENTS = {
    "lag 1": "x[n] equals x[n-1]",
    "lag 2": "x[n] equals x[n-2]",
    "smallest": "the smallest value comes up",
    "largest": "the largest value comes up",
}
_MIN_WORDS = 16

Summary = dict[str, np.ndarray]  # By stream: trials, then the count of each event.


@kernel
def _count_events(values: np.ndarray, ends: np.ndarray, counts: np.ndarray) -> None:
    now, before = values[2:], values[1:]
    smallest, largest = ends[0], ends[1]
    # Narrow counters keep a SIMD register as wide as the words allow.
    one = two = low = high = np.int32(0)
    for i in range(now.size):
        one = np.int32(one + (now[i] == before[i]))
        two = np.int32(two + (now[i] == values[i]))
        low = np.int32(low + (now[i] == smallest))
        high = np.int32(high + (now[i] == largest))
    counts[0], counts[1], counts[2], counts[3], counts[4] = now.size, one, two, low, high


class EqualNeighbours(WordTest[Summary]):
    name = "equal_neighbours"
    flaw = "order"
    description = "words that repeat at once, and words of all zeros or all ones"
    endangers = "every use that needs each draw to be independent of the last"
    tags = ("bits", "repeats")

    def _forms(self) -> dict[str, tuple[int, str]]:
        """The modulus of each form of the stream that is examined, and its remark."""
        resolution, forms = self.resolution, {}
        if resolution.size > 2:
            forms[""] = resolution.size, ""
        if resolution.values_per_word > 1:
            forms[",words"] = 1 << resolution.word_bits, self.remark()
        return forms

    def summarize(self, block: Block) -> Summary:
        summary = {}
        for form, (modulus, _) in self._forms().items():
            values = block.words if form else block.values
            summary[form] = np.zeros(1 + len(_EVENTS), np.int64)
            _count_events(values, np.array([0, modulus - 1], values.dtype), summary[form])
        return summary

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        if not summary or min(counts[0] for counts in summary.values()) < _MIN_WORDS - 2:
            raise NotEnoughData(self.values_for(_MIN_WORDS))
        outcomes = []
        for form, (modulus, remark) in self._forms().items():
            trials, *counts = summary[form].tolist()
            for (label, event), count in zip(_EVENTS.items(), counts, strict=True):
                message = (
                    f"{event}{remark} {times(count)} in {trials:,}, "
                    f"where {about(trials / modulus)} would be usual"
                )
                log10_p = pvalues.binomial(count, trials, 1 / modulus)
                outcomes.append(Outcome(label + form, count, None, log10_p, message))
        return outcomes
