"""A value that depends on the one before it.

Statistics: the least likely count of one value, or group, following another, and Pearson's sum over
all such counts. The groups are the values themselves, and their halves and quarters by rank.
Null law: all orders of the values are equally likely, so it holds under any law. Each count is then
hypergeometric, and for two groups it is the runs test of Wald and Wolfowitz. Pearson's sum on k
groups has (k - 1)^2 degrees of freedom.
Limits: values are taken singly up to 100 distinct ones, and the sum needs cells that expect 3.
"""

import numpy as np

from rngbattery.plugin import Outcome, Plot
from rngbattery_builtin.tests.values import pictures, tails
from rngbattery_builtin.tests.values.base import HALVES, Groups, OrderTest, Sample, strongest, usual

_MOST_VALUES = 100
_THINNEST = 3
_QUARTERS = [f"a value from the {which} quarter" for which in ("lowest", "second", "third", "top")]
_TENTHS = [f"a value from tenth {number} of 10" for number in range(1, 11)]


class Transitions(OrderTest):
    name = "value_transitions"
    description = "which value follows which"
    endangers = "any use of successive values: each tells something of the next"
    kinds = ("iid", "sample")
    alpha_share = 0.08

    def picture(self, sample: Sample) -> Plot:
        return pictures.successive_pairs(sample)

    def judge(self, sample: Sample) -> Outcome:
        distinct = sample.distinct[0].size
        groupings = [sample.by_value()] if distinct <= _MOST_VALUES else []
        coarser = [names for names in (HALVES, _QUARTERS, _TENTHS) if 3 * len(names) <= distinct]
        groupings += map(sample.by_rank, coarser)
        return strongest("", [finding for groups in groupings for finding in _judge(groups)])


def _judge(groups: Groups) -> list[tuple[float, str]]:
    kept = np.flatnonzero(groups.counts)
    counts, size, total = groups.counts[kept], len(groups.names), groups.members.size
    pairs = np.bincount(groups.members[:-1] * size + groups.members[1:], minlength=size**2)
    pairs = pairs.reshape(size, size)[np.ix_(kept, kept)]
    # A value is followed by itself in as many ways as if there were one fewer of it.
    firsts = counts[:, None] - np.eye(kept.size, dtype=np.int64)
    worst, log10_p = tails.worst_hypergeometric(pairs, firsts, counts, total)
    earlier, later = (groups.names[kept[place]] for place in divmod(worst, kept.size))
    expected = firsts * counts / total
    how_often = usual(int(pairs.flat[worst]), expected.flat[worst])
    message = f"{earlier} followed by {later} came up {how_often}"
    found = [(log10_p, message)]
    if kept.size > 2 and expected.min() >= _THINNEST:
        expected = np.outer(pairs.sum(axis=1), pairs.sum(axis=0)) / (total - 1)
        found.append((tails.pearson(pairs, expected, (kept.size - 1) ** 2), message))
    return found
