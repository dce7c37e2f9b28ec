"""Values that depend on their position: a wave, a habit at every k-th place, or rounds of a deck.

Statistics: the highest peak of the periodogram; the least likely count of a value at the places of
one remainder, modulo 2 to 24; and the distinct values in each round of as many draws as values.
Null law: Markov's inequality for the Bessel function I0 of a peak's height, whose mean is that of
the generating function over all phases. Counts by place are hypergeometric, given the totals.
Rounds are independent, with Chernoff's bound from the exact law of one.
Limits: rounds of up to 400 values.
"""

import math

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.drawn_objects.tails import chernoff_sum
from rngbattery_builtin.tests.values import tails
from rngbattery_builtin.tests.values.base import (
    HALVES,
    Finding,
    OrderTest,
    Sample,
    strongest,
    usual,
)

_PHASES = np.linspace(0, np.pi, 12, endpoint=False)[:, None]
_MOST_FOR_EXACT_WAVE = 400
_LONGEST_PERIOD = 24
_MOST_VALUES = 20
_LARGEST_DECK = 400


class Cycles(OrderTest):
    name = "value_cycles"
    description = "a wave, a habit at every k-th place, or rounds in which values do not repeat"
    endangers = "any use that takes the values in groups or at a fixed step"
    alpha_share = 0.06

    def judge(self, sample: Sample) -> list[Outcome]:
        by_place = [_by_place(sample)]
        if sample.size <= min(_LARGEST_DECK, sample.count):
            by_place.append(_rounds(sample))
        return [strongest("places", by_place), strongest("wave", [_wave(sample)])]


def _wave(sample: Sample) -> Finding:
    size, count = float(sample.size), sample.count
    scores = (sample.values + 0.5) / size - 0.5
    # Twice as many frequencies as usual, for a wave between two. The lowest are a bias or a trend.
    angles = np.pi * np.arange(3, count + 1) / count
    heights = np.minimum(
        *(abs(np.fft.rfft(x, 2 * count)[3:]) for x in (scores, scores - scores.mean()))
    )
    # Near the top, the cosine and the sine of a frequency have unequal sums of squares.
    squares = (count + np.minimum(1 / abs(np.sin(angles)), count) * abs(np.sin(count * angles))) / 2
    squares[-1] = count
    # The usual frequencies get five sixths of the p-value.
    multiples = np.where(np.arange(3, count + 1) % 2, 3, 0.6) * (angles.size + 1)
    scale = (1 - 1 / size**2) / 12
    peak = int((heights**2 / squares / scale / 2 - np.log(multiples)).argmax())
    variance, height = scale * squares[peak], float(heights[peak])

    def log_mgf(tilt: float) -> float:
        """With the part of I0 that is no exponential. Uniform tails lie within the normal law's."""
        log_mean = tilt**2 * variance / 2
        if count <= _MOST_FOR_EXACT_WAVE:
            x = abs(tilt * np.cos(angles[peak] * np.arange(count) + _PHASES)) + 1e-9
            logs = (x - x / size) / 2 + np.log(np.expm1(-x) / np.expm1(-x / size) / size)
            log_mean = float(logs.sum(axis=1).max())
        return log_mean - math.log(special.i0e(tilt * height))

    log10_p = pvalues.best_of(tails.chernoff(log_mgf, height, variance), multiples[peak])
    return log10_p, f"the values rise and fall in a cycle of about {2 * np.pi / angles[peak]:.3g}"


def _by_place(sample: Sample) -> Finding:
    if sample.distinct[0].size <= _MOST_VALUES:
        groups = sample.by_value()
    else:
        groups = sample.by_rank(HALVES)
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
