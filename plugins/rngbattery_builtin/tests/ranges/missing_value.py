"""A value that never comes up.

Statistic: how many of the m values are missing from n draws. Null law: j or more are missing with
probability at most C(m, j) (1 - j/m)^n. Limits: ranges of up to 2^16 values; 20 draws. It reads
until each value is due 64 times.
"""

import math

import numpy as np

from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.ranges.base import ValueTest
from rngbattery_builtin.tests.words import about

_NAMED = 3


class MissingValue(ValueTest):
    name = "missing_value"
    description = "values of a narrow range that never come up"
    endangers = "every use: some outcomes cannot happen"

    def judge(self, counts: np.ndarray, drawn: int) -> Outcome:
        size, missing = self.resolution.size, np.flatnonzero(counts == 0).tolist()
        if not missing:
            return Outcome(statistic=0, log10_p=0.0, message="every value came up")
        count = len(missing)
        ways = math.lgamma(size + 1) - math.lgamma(count + 1) - math.lgamma(size - count + 1)
        named = ", ".join(map(self.source.name_of, missing[:_NAMED]))
        subject = f"the value {named}" if count == 1 else f"the values {named}"
        subject += f" and {count - _NAMED:,} more" if count > _NAMED else ""
        message = (
            f"{subject} never came up in {drawn:,} draws, where each would usually come "
            f"{about(drawn / size)} times"
        )
        if count == size - 1:
            message = f"all {drawn:,} draws are {self.source.name_of(int(counts.argmax()))}"
        return Outcome(
            statistic=count,
            log10_p=min((ways + drawn * math.log1p(-count / size)) / math.log(10), 0.0),
            message=message,
            # Most of a range is missing for some other reason, such as a stuck bit.
            cause=int(count <= max(_NAMED, size // 8)),
        )
