"""Whether the draws of two related seeds are more alike than those of unrelated ones.

Statistic: for each of many seeds, a measure of likeness to its relative, less the same measure to
an unrelated control. The measures are the product of the ranks, the cosine and sine of their
difference, and equality, at each position; and the mean product of the ranks at each shift. A
large shift is looked for in one pair of long calls, and then judged on fresh seeds in the same way.
Null law: the relative and the control can be swapped, so each difference is as likely to have
either sign. For such terms the sum over the root of the sum of squares exceeds t with probability
exp(-t^2 / 2) at most (Hoeffding). That holds for any law, and for draws that depend on each other
within a call. The p-value is multiplied by the number of measures.
Limits: it takes about 60 seeds to reach 1e-6 at all, and a correlation of about 0.7 at one position
or 0.08 at all positions to fail with 256.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from rngbattery import pvalues

_MOST_POSITIONS = 256
_PLAINER = 0.8  # Of the best evidence, which is enough for an earlier measure to be quoted.


class Relation(NamedTuple):
    log10_p: float
    finding: str
    points: np.ndarray  # The ranks of the related draws, in two rows.


def ranked(calls: Sequence[np.ndarray]) -> np.ndarray:
    """A row for each call. Each number becomes its rank in (0, 1) among those at its position."""
    count = min(min(call.size for call in calls), _MOST_POSITIONS)
    table = np.array([call.ravel()[:count] for call in calls])
    ranks = np.empty(table.shape)
    for position, column in enumerate(table.T):
        ranks[:, position] = _mid_ranks(column) / len(table)
    return ranks


def _mid_ranks(values: np.ndarray) -> np.ndarray:
    _, index, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[index]


def relation(own: np.ndarray, relative: np.ndarray, control: np.ndarray) -> Relation:
    """Each has a row of ranks for each seed."""
    evidence = -log10_p_of(_likeness(own, relative) - _likeness(own, control))
    log10_p = pvalues.best_of(-evidence.max(), evidence.size)
    evidence -= evidence.min()
    count = own.shape[1]
    by_position, by_shift = evidence[: 4 * count].reshape(4, -1).max(axis=0), evidence[4 * count :]
    if by_position.max() >= _PLAINER * by_shift.max():
        position = int((by_position >= _PLAINER * by_position.max()).argmax())
        place = f"number {position + 1:,}" if position else "the first value"
        points = np.array([own[:, position], relative[:, position]])
        return Relation(log10_p, f"{place} is related: {_described(points)}", points)
    shift = int(by_shift.argmax()) - count + 1
    one, other = (
        own[:, max(-shift, 0) : count - max(shift, 0)],
        relative[:, max(shift, 0) : count + min(shift, 0)],
    )
    points = np.array([one.ravel(), other.ravel()])
    where = f" at a shift of {abs(shift):,}" * bool(shift)
    return Relation(log10_p, f"the draws are related{where}: {_described(points)}", points)


def _likeness(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    angles, length = 2 * np.pi * (one - other), 2 * one.shape[1]
    spectrum = fft.rfft(other - 0.5, length) * fft.rfft(one - 0.5, length).conj()
    shifted = np.roll(fft.irfft(spectrum, length), length // 2 - 1, axis=1)[:, :-1]
    measures = (one - 0.5) * (other - 0.5), np.cos(angles), np.sin(angles), one == other, shifted
    return np.hstack(measures)


def _described(points: np.ndarray) -> str:
    one, other = points
    if (one == other).all():
        return "it is the same"
    if (abs(one - other) < 0.02).mean() > 0.9 and np.unique(points).size > 50:
        return "it is nearly the same"
    correlation = ((one - 0.5) @ (other - 0.5)) / (
        math.hypot(*one - 0.5) * math.hypot(*other - 0.5) + 1e-9
    )
    turn = np.exp(2j * np.pi * (other - one)).mean()
    if abs(turn) > max(abs(correlation), 0.5) and abs(np.angle(turn)) > 0.3:
        return (
            f"it moves by about {np.angle(turn) / 2 / np.pi % 1:.0%} of the law, round in a circle"
        )
    return f"the rank correlation is {correlation:.2f}"


def centred(labels: np.ndarray) -> np.ndarray:
    """The ranks of one call's draws among themselves, with mean 0 and length 1."""
    ranks = _mid_ranks(labels) - labels.size / 2
    return ranks / (np.linalg.norm(ranks) or 1)


def likeliest_shift(one: np.ndarray, other: np.ndarray) -> tuple[float, int]:
    """Of two long calls: the largest correlation in standard errors, and how far `other` lags."""
    length = fft.next_fast_len(one.size + other.size + 1, real=True)
    sums = fft.irfft(fft.rfft(one, length) * fft.rfft(other, length).conj(), length)
    best = int(abs(sums).argmax())
    return abs(sums[best]) * math.sqrt(one.size), best if best < one.size else best - length


def at_shift(one: np.ndarray, other: np.ndarray, shift: int) -> float:
    one, other = one[max(shift, 0) :], other[max(-shift, 0) :]
    return float(one[: other.size] @ other[: one.size])


def log10_p_of(differences: np.ndarray) -> np.ndarray:
    """Of each column."""
    evidence = differences.sum(axis=0) ** 2 / ((differences**2).sum(axis=0) + 1e-12) / 2
    return math.log10(2) - evidence / math.log(10)
