"""Values that depend on their position: a wave, a habit at every k-th place, or rounds of a deck.

Statistics: the highest peak of the periodogram; the least likely count of a value at the places of
one remainder, modulo 2 to 24; and the distinct values in each round of as many draws as values.
Null law: a uniform value has tails within the normal law's of its variance, which bounds each of 32
directions at each frequency. Counts by place are hypergeometric, given the totals. Rounds are
independent, with Chernoff's bound from the exact law of one. Limits: rounds of up to 400 values.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.drawn_objects.tails import chernoff_sum
from rngbattery_builtin.tests.values import tails
from rngbattery_builtin.tests.values.base import OrderTest, Sample, strongest, usual

_DIRECTIONS = 32
_LONGEST_PERIOD = 24
_MOST_VALUES = 20
_LARGEST_DECK = 400

Finding = tuple[float, str]


class Cycles(OrderTest):
    name = "value_cycles"
    description = "a wave, a habit at every k-th place, or rounds in which values do not repeat"
    endangers = "any use that takes the values in groups or at a fixed step"
    alpha_share = 0.04

    def judge(self, sample: Sample) -> Outcome:
        found = [_by_place(sample), _wave(sample)]
        if sample.size <= min(_LARGEST_DECK, sample.count):
            found.append(_rounds(sample))
        return strongest("", found)


def _wave(sample: Sample) -> Finding:
    size, count = float(sample.size), sample.count
    scores = (sample.values + 0.5) / size - 0.5
    # At 0 and near it a wave is a bias or a trend, and near the top its two parts are unequal.
    length = 2 * count
    frequencies = np.arange(3, count + 1)
    overlap = np.abs(np.fft.fft(np.ones(count), length))[2 * frequencies % length]
    variances = (1 - 1 / size**2) / 12 * (count + overlap) / 2
    peaks = [np.abs(np.fft.rfft(x, length)[frequencies]) for x in (scores, scores - scores.mean())]
    exponents = (np.minimum(*peaks) * math.cos(math.pi / _DIRECTIONS)) ** 2 / variances / 2
    peak = int(exponents.argmax())
    log10_p = pvalues.best_of(-exponents[peak] / math.log(10), _DIRECTIONS * frequencies.size)
    return log10_p, f"the values rise and fall in a cycle of about {length / frequencies[peak]:.3g}"


def _by_place(sample: Sample) -> Finding:
    if sample.distinct[0].size <= _MOST_VALUES:
        groups = sample.by_value()
    else:
        groups = sample.by_rank(["a value from the lower half", "a value from the upper half"])
    size, places = len(groups.names), np.arange(sample.count)
    periods = range(2, min(_LONGEST_PERIOD, sample.count // 4) + 1)
    tables = [np.bincount(places % p * size + groups.members, minlength=p * size) for p in periods]
    seen = np.concatenate(tables).reshape(-1, size)
    lengths = seen.sum(axis=1, keepdims=True)
    worst, log10_p = tails.worst_hypergeometric(seen, groups.counts, lengths, sample.count)
    row, group = divmod(worst, size)
    period, first = [(period, first) for period in periods for first in range(1, period + 1)][row]
    expected = lengths[row, 0] * groups.counts[group] / sample.count
    where = f"at positions {first}, {first + period}, {first + 2 * period} and so on"
    return (
        log10_p,
        f"{where}, {groups.names[group]} came up {usual(int(seen[row, group]), expected)}",
    )


def _rounds(sample: Sample) -> Finding:
    size = sample.size
    chances = np.append(1.0, np.zeros(size))  # Of each number of distinct values so far.
    for _ in range(size):
        old = chances * np.arange(size + 1) / size
        chances = old + np.append(0, (chances - old)[:-1])
    rounds = np.sort(sample.values[: sample.count // size * size].reshape(-1, size))
    distinct = 1 + np.count_nonzero(np.diff(rounds), axis=1)
    expected = chances @ np.arange(size + 1)
    message = (
        f"each {size} values in turn held {distinct.mean():.3g} different ones on average, "
        f"where {expected:.3g} would be usual"
    )
    # Too few would only repeat what uneven counts and repeats say.
    is_dealt = distinct.mean() > expected
    return chernoff_sum(np.bincount(distinct), chances) if is_dealt else 0.0, message
