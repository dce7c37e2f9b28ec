"""The longest run: of one value, of values from one half of the range, and of rises or falls.

Statistic: its length k in n values.
Null law: a run begins at a given place with the chance p^(k-1), if each value goes on with it with
the chance p. That k of m values rise has the chance C(m, k) / m^k. Each is multiplied by the
n - k + 1 places. Limits: conservative for short runs, which overlap.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.values.base import OrderTest, Sample, strongest


class LongestRun(OrderTest):
    name = "value_run"
    flaw = "change"
    description = "the longest run of one value, of one half of the range, or of rises or falls"
    endangers = "any use of the values in that run"
    alpha_share = 0.02

    def judge(self, sample: Sample) -> Outcome:
        values, size = sample.values, sample.size

        def finding(start: int, length: int, log10_chance: float, what: str) -> tuple[float, str]:
            log10_p = pvalues.best_of(log10_chance, sample.count - length + 1)
            return log10_p, f"{length:,} values in a row {what}, from position {start + 1:,} on"

        start, length = _longest(values[1:] == values[:-1])
        what = f"are {sample.name(values[start])}" if size <= 2**32 else "are the same"
        found = [finding(start, length, (1 - length) * math.log10(size), what)]
        if size > 3:
            halves, chances = sample.levels(2)
            start, length = _longest(halves[1:] == halves[:-1])
            what = f"lie in the {('lower', 'upper')[halves[start]]} half of the range"
            found.append(finding(start, length, (length - 1) * math.log10(chances.max()), what))
            for what, goes_on in (
                ("rise", values[1:] > values[:-1]),
                ("fall", values[1:] < values[:-1]),
            ):
                start, length = _longest(goes_on)
                log_chance = np.log1p(-np.arange(length) / float(size)).sum() - math.lgamma(
                    length + 1
                )
                found.append(finding(start, length, log_chance / math.log(10), what))
        return strongest("", found)


def _longest(goes_on: np.ndarray) -> tuple[int, int]:
    """Where the longest run of values begins, and their number."""
    starts = np.flatnonzero(np.concatenate([[True], ~goes_on, [True]]))
    longest = int(np.diff(starts).argmax())
    return int(starts[longest]), int(starts[longest + 1] - starts[longest])
