"""Each bit against its own past.

Statistic: the most lopsided count of agreements between a bit of x[n] and the same bit of
x[n-lag], for lags 1 to 16 and the powers of two up to 2^15. Null law: binomial, since the xors
along one lag are independent; times the number of bits and lags. Limits: 64 words.
"""

import numpy as np

from rngbattery.plugin import MIB, Share
from rngbattery_builtin.tests.bits.agreement import AgreementTest

_LAGS = (*range(1, 17), *(2**k for k in range(5, 16)))


class BitHistory(AgreementTest):
    name = "bit_history"
    flaw = "order"
    description = "each bit against its own earlier values"
    endangers = "any use of that bit on its own"
    version = 2
    share = Share(first=2 * MIB, by_1gib=16 * MIB, piece=1 * MIB)
    row_label = "lags 1 to 16, then 32, 64 and so on"

    def comparisons(self) -> np.ndarray:
        return np.array([(lag, 0) for lag in _LAGS])
