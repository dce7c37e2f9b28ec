"""A change part of the way through, or a stretch that differs from the rest.

Statistics: for a stretch against the rest, the least likely count of a value or of a group, the sum
of its ranks (Wilcoxon), and Pearson's sum. The stretches are the first half, all first parts in
steps of a 32nd, and all inner ones in steps of a 16th.
Null law: all orders of the values are equally likely, so it holds under any law. A count is
hypergeometric. A rank sum counts inversions, and ties only narrow its law. Each kind of stretch
gets a part of the p-value, divided by their number. Limits: Pearson's sum needs cells of 4.
"""

import itertools

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.drawn_objects.tails import plainest
from rngbattery_builtin.tests.values import tails
from rngbattery_builtin.tests.values.base import HALVES, Finding, Groups, OrderTest, Sample

_STEPS = 32
_MULTIPLES = 2, 3, 6  # Of the p-value of each kind of stretch.
_MOST_VALUES = 20
_THINNEST = 4


class Change(OrderTest):
    name = "value_change"
    flaw = "change"
    description = "a change part of the way through, or a stretch that differs from the rest"
    endangers = "any result from a part of the values"
    kinds = ("iid", "sample")
    alpha_share = 0.08

    def judge(self, sample: Sample) -> Outcome:
        cuts = np.unique(np.arange(_STEPS + 1) * sample.count // _STEPS)
        inner = np.unique(np.arange(1, _STEPS // 2) * sample.count // (_STEPS // 2))
        families = [
            np.array([[0, sample.count // 2]]),
            np.array([[0, stop] for stop in cuts[1:-1]]),
            np.array(list(itertools.combinations(inner, 2))),
        ]
        found = [_judge(sample, *stretches.T) for stretches in families]
        log10_p = min(map(pvalues.best_of, (each for each, _ in found), _MULTIPLES))
        message = found[plainest([log10_p for log10_p, _ in found], 0.95)][1]
        return Outcome(log10_p=log10_p, message=message)


def _judge(sample: Sample, starts: np.ndarray, stops: np.ndarray) -> Finding:
    values, ranks, counts = sample.distinct
    quarters = sample.by_rank([""] * 4)
    sets = [
        Groups(quarters.members // 2, HALVES),
        Groups(
            np.minimum(quarters.members % 3, 1),
            ["a value from the outer half", "a value from the middle half"],
        ),
    ] * (values.size > 3)
    if values.size <= _MOST_VALUES:
        by_value = sample.by_value()
        sets.insert(0, by_value._replace(names=[f"the value {name}" for name in by_value.names]))
    tables = [_counts_within(groups, starts, stops) for groups in sets]
    seen, totals = np.hstack(tables), np.concatenate([groups.counts for groups in sets])
    names, lengths = [name for groups in sets for name in groups.names], stops - starts

    worst, log10_p = tails.worst_hypergeometric(seen, totals, lengths[:, None], sample.count)
    row, column = divmod(worst, len(names))
    inside, length = seen[row, column], lengths[row]
    outside = (totals[column] - inside) / (sample.count - length)
    where = (
        f"the first {length:,}"
        if not starts[row]
        else f"positions {starts[row] + 1:,} to {stops[row]:,}"
    )
    message = (
        f"the values change along the way: {names[column]} came {inside / length:.0%} of the time "
        f"in {where}, and {outside:.0%} elsewhere"
    )
    bounds = [log10_p]
    if values.size > 2:
        midranks = (np.cumsum(counts) - counts / 2 - sample.count / 2)[ranks]
        bounds += [_rank_sum(midranks, starts, stops), _fit(_finest(sample), starts, stops)]
    return pvalues.best_of(min(bounds), len(bounds)), message


def _finest(sample: Sample) -> Groups:
    """The values themselves, if each is common enough, and else ten parts of the range."""
    distinct = sample.distinct[0].size
    if distinct <= min(max(sample.count / 2 / _THINNEST, 10), 100):
        return sample.by_value()
    return Groups(sample.levels(10)[0], [""] * 10) if sample.size else sample.by_rank([""] * 10)


def _counts_within(groups: Groups, starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """One row for each stretch, and one column for each group."""
    places = [np.flatnonzero(groups.members == group) for group in range(len(groups.names))]
    return np.column_stack([np.searchsorted(p, stops) - np.searchsorted(p, starts) for p in places])


def _rank_sum(midranks: np.ndarray, starts: np.ndarray, stops: np.ndarray) -> float:
    sums, lengths = np.append(0, np.cumsum(midranks)), stops - starts
    excess, rest = sums[stops] - sums[starts], midranks.size - lengths
    worst = int((excess**2 / lengths / rest).argmax())
    log10_p = tails.inversions(float(excess[worst]), np.array([lengths[worst], rest[worst]]))
    return pvalues.best_of(log10_p, starts.size)


def _fit(groups: Groups, starts: np.ndarray, stops: np.ndarray) -> float:
    totals = groups.counts
    inside = _counts_within(groups, starts, stops)[:, totals > 0]
    totals = totals[totals > 0]
    seen = np.stack([inside, totals - inside], axis=1)
    expected = seen.sum(axis=2, keepdims=True) * totals / totals.sum()
    sums = ((seen - expected) ** 2 / expected).sum(axis=(1, 2))
    sums[expected.min(axis=(1, 2)) < _THINNEST] = 0
    if not sums.any():
        return 0.0
    worst = int(sums.argmax())
    return pvalues.best_of(
        tails.pearson(seen[worst], expected[worst], totals.size - 1), starts.size
    )
