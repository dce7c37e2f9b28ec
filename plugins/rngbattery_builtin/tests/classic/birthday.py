"""Birthday spacings.

Statistic: sort n points, each made of the high (or low) bits of d = 1, 2, 3, 4 or 8 words, round
a circle of k cells, and count the spacings that repeat. k is chosen so that a few would.
Null law: Poisson with mean m = n^3 / 4k. That is off by a share of about (2 + m) / n, which would
add up in a long run, so the p-value allows for twice as much either way. Limits: 256 points.
"""

import numpy as np

from rngbattery.plugin import MIB, Block, Outcome, Share
from rngbattery_builtin.tests.collision_law import poisson_two_sided
from rngbattery_builtin.tests.sorting import count_repeats, sort_keys
from rngbattery_builtin.tests.words import ENDS, WordTest, about, gather

_CASES = {f"{end},d={d}": (end, d) for end in ENDS for d in (1, 2, 3, 4, 8)}
MIN_POINTS = 256
_MOST_SAMPLES = 16  # Of one block. Many small samples add cost and little power.

Summary = dict[str, tuple[int, float, float]]  # Repeats, their mean, and its uncertainty.


class BirthdaySpacings(WordTest[Summary]):
    name = "birthday_spacings"
    description = "repeated spacings between sorted points in 1 to 8 dimensions"
    endangers = "work that depends on the fine geometry of points, such as nearest neighbours"
    tags = ("classic",)
    version = 3
    share = Share(first=2 * MIB, by_1gib=10 * MIB, piece=4 * MIB)

    def summarize(self, block: Block) -> Summary:
        return {
            label: repeated_spacings(block.words, block.bits, end, d)
            for label, (end, d) in _CASES.items()
            if block.words.size >= MIN_POINTS * d
        }

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        outcomes = []
        for label, (end, d) in _CASES.items():
            if label not in (summary or {}):
                outcomes.append(Outcome(label, needs=self.values_for(MIN_POINTS * d)))
                continue
            repeats, mean, slack = (summary or {})[label]
            message = (
                f"{repeats:,} spacings repeat among points from the {end} bits of "
                f"{d} word{'s' * (d > 1)}, where {about(mean)} would be usual"
            )
            log10_p = poisson_two_sided(repeats, mean, slack)
            outcomes.append(Outcome(label, repeats, log10_p=log10_p, message=message))
        return outcomes


def repeated_spacings(words: np.ndarray, bits: int, end: str, d: int) -> tuple[int, float, float]:
    """The repeated spacings, their mean, and its uncertainty."""
    available = words.size // d
    wanted_bits = 3 * np.log2(available) - 2 - 3  # For a mean of at most 8.
    width = min(int(np.ceil(wanted_bits / d)), bits, 64 // d)
    cell_bits = width * d
    n = min(available, int(2 ** ((cell_bits + 2 + 3) / 3)))
    samples = min(available // n, _MOST_SAMPLES)
    shift = bits - width if end == "high" else 0
    points = gather(words[: samples * n * d], shift, width, d).reshape(samples, n)
    mean, repeats = n**3 / 2 ** (cell_bits + 2), 0
    for sample in points:
        sort_keys(sample)
        round_the_circle = (int(sample[0]) - int(sample[-1])) % 2**cell_bits
        sample[:-1], sample[-1] = sample[1:] - sample[:-1], round_the_circle
        repeats += count_repeats(sample)
    return repeats, samples * mean, samples * mean * 2 * (2 + mean) / n
