"""Values that tend to rise or to fall, up to being sorted.

Statistic: the pairs of values, at any distance, that are out of order (Mann and Kendall).
Null law: all orders of the values are equally likely, so it holds under any law and with ties. The
tail is that of `tails.inversions`. Limits: a rise and a fall cancel.
"""

import numpy as np

from rngbattery.plugin import Outcome, Plot
from rngbattery_builtin.tests.values import pictures, tails
from rngbattery_builtin.tests.values.base import OrderTest, Sample


class Trend(OrderTest):
    name = "value_trend"
    flaw = "change"
    description = "values that tend to rise or fall, or are sorted"
    endangers = "any use of a part of the values, or of their order"
    kinds = ("iid", "sample")
    alpha_share = 0.02

    def picture(self, sample: Sample) -> Plot:
        return pictures.trace(sample)

    def judge(self, sample: Sample) -> Outcome:
        _, ranks, counts = sample.distinct
        unequal, falling = (sample.count**2 - int(counts @ counts)) // 2, count_inversions(ranks)
        share = max(falling, unequal - falling) / max(unequal, 1)
        way, side = ("fall", "lower") if 2 * falling > unequal else ("rise", "higher")
        message = (
            f"the values tend to {way}: of two that differ, the later is {side} {share:.1%} "
            "of the time, not 50%"
        )
        return Outcome(
            statistic=share,
            log10_p=tails.inversions(falling - unequal / 2, counts),
            message="the values are sorted" if share == 1 else message,
            cause=(2 if self.source.law else 3) * (share == 1),  # Under a law, dist_sorted leads.
            flaw="order" * (share == 1),
            advice="Give the values in the order that they came." * (share == 1),
        )


def count_inversions(ranks: np.ndarray) -> int:
    """Each pair is counted at the highest bit in which its ranks differ."""
    found = 0
    for bit in reversed(range(int(ranks.max()).bit_length())):
        # Ranks with the same higher bits stand together, in their first order.
        ones, higher = ranks >> bit & 1, ranks >> bit + 1
        before = np.cumsum(ones) - ones
        opens_group = np.append(True, higher[1:] != higher[:-1])
        found += int((before - np.maximum.accumulate(before * opens_group)) @ (1 - ones))
        ranks = np.concatenate([ranks[ones == 0], ranks[ones == 1]])
    return found
