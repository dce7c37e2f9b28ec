"""Values that come again: a stretch that was pasted twice, a short cycle, or single duplicates.

Statistics: the longest stretch that comes twice; the values that equal the one L before, at the
likeliest L; and in a wide range, the values that equal any earlier one.
Null law: whatever came before, a value equals a given one with the chance p of a match. So some
stretch of k among n comes twice with a chance below p^k n^2 / 2, and the count at each lag is
binomial, times the number of lags. Duplicates are fewer than a binomial count with their mean.
Limits: p is the sample's own where that is larger, so that uneven counts do not look like copies.
"""

import dataclasses
import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.drawn_numbers.copies import likeliest_lag
from rngbattery_builtin.tests.values.base import Finding, OrderTest, Sample, strongest, usual
from rngbattery_builtin.tests.values.counted import WIDEST_COUNTED
from rngbattery_builtin.tests.words import about

_NEAR_LAGS = 32  # These are all counted, and get half of the p-value.


class Copies(OrderTest):
    name = "value_copies"
    flaw = "copy"
    description = "a stretch that comes twice, a short cycle, or duplicates in a wide range"
    endangers = "error bars: there are fewer independent values than there seem to be"
    alpha_share = 0.03

    def judge(self, sample: Sample) -> Outcome:
        stretch, lag, length = _stretch(sample)
        found = [stretch, _matches(sample)]
        found += [_duplicates(sample)] if sample.size > WIDEST_COUNTED else []
        if lag > 1 and 2 * length >= sample.count:  # It accounts for all else that is seen.
            outcome = strongest("", found, cause=2)
            return dataclasses.replace(outcome, message=stretch[1])
        return strongest("", found)


def _stretch(sample: Sample) -> tuple[Finding, int, int]:
    """Also how far apart the two copies are, and their length."""
    first, lag, length = _longest_copy(sample.distinct[1])
    log10_p = pvalues.best_of(length * math.log10(sample.chance_of_a_match), sample.count**2 / 2)
    message = f"the {length:,} values from position {first + 1:,} on come again {lag:,} later"
    if lag + length == sample.count:
        message = f"the values start over after every {lag:,}"
    return (log10_p, message), lag, length


def _longest_copy(ranks: np.ndarray) -> tuple[int, int, int]:
    """Stretches are numbered by their content, at lengths that double, then in halving steps."""
    numberings = [ranks]

    def extended(numbers: np.ndarray, length: int, power: int) -> np.ndarray:
        later = numberings[power][length:]
        return np.unique(numbers[: later.size] * ranks.size + later, return_inverse=True)[1]

    def has_copy(numbers: np.ndarray) -> bool:
        return numbers.size > 1 and numbers.max() + 1 < numbers.size

    if not has_copy(ranks):
        return 0, 0, 0
    while has_copy(longer := extended(numberings[-1], 2 ** (len(numberings) - 1), -1)):
        numberings.append(longer)
    numbers, length = numberings[-1], 2 ** (len(numberings) - 1)
    for power in reversed(range(len(numberings) - 1)):
        if has_copy(longer := extended(numbers, length, power)):
            numbers, length = longer, length + 2**power
    first, second = np.flatnonzero(numbers == np.bincount(numbers).argmax())[:2].tolist()
    return first, second - first, length


def _matches(sample: Sample) -> Finding:
    ranks, found = sample.distinct[1], []
    near = range(2, min(_NEAR_LAGS, sample.count // 2) + 1)
    for lag in sorted({*near, max(likeliest_lag(ranks), 2)}):
        seen, trials = int(np.sum(ranks[lag:] == ranks[:-lag])), sample.count - lag
        log10_p = pvalues.two_sided(
            pvalues.binomial_lower(seen, trials, 1 / sample.size),
            pvalues.binomial_upper(seen, trials, sample.chance_of_a_repeat),
        )
        message = f"a value equalled the one {lag:,} before {usual(seen, trials / sample.size)}"
        found.append(
            (pvalues.best_of(log10_p, 2 * len(near) if lag in near else sample.count), message)
        )
    return min(found)


def _duplicates(sample: Sample) -> Finding:
    seen, chance = sample.count - sample.distinct[0].size, (sample.count - 1) / 2 / sample.size
    expected = (
        sample.count * (1 + math.expm1(-2 * chance) / (2 * chance))
        if chance > 1e-6
        else sample.count * chance
    )
    message = f"{seen:,} of the values had come before, where {about(expected)} would be usual"
    if chance >= 1 or seen < sample.count * chance + 1 > 1.5:
        return 0.0, message
    # A single duplicate is no likelier than their mean number.
    tail = pvalues.binomial_upper(seen, sample.count, chance)
    return max(tail, min(math.log10(sample.count * chance), 0)) if seen == 1 else tail, message
