"""One value that comes up too often, as an end does when numbers are clipped.

Statistic: the count of the commonest value. Null law: binomial, times the number of values.
Limits: ranges of up to 2^16 values; 20 draws. It reads until each value is due 64 times.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.ranges.base import ValueTest
from rngbattery_builtin.tests.words import about, times


class HeapedValue(ValueTest):
    name = "heaped_value"
    description = "one value of a narrow range that comes up too often"
    endangers = "every use: some values are more likely than others"

    def judge(self, counts: np.ndarray, drawn: int) -> Outcome:
        size, value = len(counts), int(counts.argmax())
        count, others = int(counts[value]), np.delete(counts, value)
        return Outcome(
            statistic=count,
            log10_p=pvalues.best_of(pvalues.binomial_upper(count, drawn, 1 / size), size),
            message=f"the value {self.source.name_of(value)} came up {times(count)} in {drawn:,} "
            f"draws, where {about(drawn / size)} would be usual",
            # It is the cause only if it stands alone above the others.
            cause=int(size > 2 and count - others.max() > others.max() - others.mean()),
        )
