"""Polynomial generators modulo 2^k, however few of their top bits are handed out.

Such a generator is smooth along a stride that is a multiple of the period of its low bits: each
further difference vanishes in more low bits, until the zeros reach the output. There the hidden
bits leave a small error of either sign, above which neighbouring bits are equal.
Statistic: the most neighbouring bits that are equal in 64 of 64 d-th differences at one stride.
Null law: the differences are independent and uniform, so each pair of bits does so independently
with a chance of 2^-64. The p-value is multiplied by the number of strides and orders.
Limits: d up to 12. The strides are powers of two, and for lagged generators of lag r up to 22,
multiplicative ones too, multiples of 2^r - 1. The stream must hold d strides.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.strides import StridedTest

_RUN = 64
# A generator that hands out a buffer of r words backwards needs a stride of whole buffers.
_LAGGED = {
    (2**r - 1) * buffer * even for r in range(2, 23) for buffer in (1, r) for even in (4, 64)
}
_STRIDES = sorted(s for s in _LAGGED | {2**k for k in range(40)} if s >= _RUN)


class StridedDifferences(StridedTest):
    name = "strided_differences"
    description = "a polynomial generator modulo a power of two, by differences at long strides"
    nothing_found = "no difference vanishes"
    strides = np.array(_STRIDES)
    rows = 13
    run = _RUN

    def examine(self, runs: np.ndarray, rows_read: np.ndarray) -> Finding:
        pairs = self.resolution.word_bits - 1
        equal = np.zeros((len(runs), self.rows), runs.dtype)  # Bit i: bits i and i + 1 are equal.
        for order in range(1, self.rows):
            runs = np.diff(runs[: np.count_nonzero(rows_read > order)], axis=1)
            unequal = np.bitwise_or.reduce(runs[:, 0] ^ runs[:, 0] >> 1, axis=1)
            equal[: len(runs), order] = ~unequal & (2**pairs - 1)
        if not equal.any():
            return finding(0.0)
        index, order = divmod(int(np.bitwise_count(equal).argmax()), self.rows)
        mask, stride = int(equal[index, order]), int(self.strides[index])
        count = mask.bit_count()
        log10_p = math.log10(math.comb(pairs, count)) - count * _RUN * math.log10(2)
        return finding(
            pvalues.best_of(log10_p, int((rows_read - 1).sum())),
            f"the difference of order {order} at a stride of {stride:,} words{self.remark()} "
            f"nearly vanishes modulo 2^{mask.bit_length() + 1}",
            statistic=count,
            details={"stride": stride, "order": order, "bits": mask.bit_length() + 1},
        )
