"""An xor of output bits whose period is a power of two, as when a counter is mixed too little.

Statistic: whether some xor of the bits in a window of 128 bits changes in the same way, over the
longest power-of-two stride that the stream holds, in each of 256 windows. Gaussian elimination
finds it. Null law: each of the 2^128 xors does so with a chance of 2^-255.
Limits: the stream must be longer than half the period.
"""

import numpy as np

from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.matrix_rank import rank_deficiencies
from rngbattery_builtin.tests.structure.parities import (
    describe_parity,
    parity_masks,
    vanishing_parity,
)
from rngbattery_builtin.tests.structure.strides import StridedTest

_WINDOW_BITS = 128
_WINDOWS = 256


class PeriodicParity(StridedTest):
    name = "periodic_parity"
    description = "an xor of bits that repeats after a power of two of words"
    nothing_found = "no xor of bits repeats"
    strides = 2 ** np.arange(14, 44)
    rows = 2
    run = _WINDOWS * _WINDOW_BITS // 32

    def examine(self, runs: np.ndarray, rows_read: np.ndarray) -> Finding:
        stride, stored = int(self.strides[len(runs) - 1]), 8 * runs.itemsize
        changes = (runs[-1, 0] ^ runs[-1, 1]).reshape(-1, _WINDOW_BITS // stored)[:_WINDOWS]
        columns = np.flatnonzero(np.arange(_WINDOW_BITS) % stored < self.resolution.word_bits)
        differences, square = changes[1:] ^ changes[0], np.zeros((_WINDOWS, 4), np.uint64)
        square[: len(differences), :2] = differences.view(np.uint64)
        if rank_deficiencies(square.ravel(), _WINDOWS)[_WINDOWS - columns.size]:  # Full rank.
            return finding(0.0)
        chosen, log10_p = vanishing_parity(differences, columns)
        if not chosen:
            return finding(0.0)
        masks = parity_masks(chosen, stored)
        return finding(
            log10_p,
            f"{describe_parity(masks)}{self.remark()} repeats or flips after {stride:,} words",
            statistic=stride,
            details={"stride": stride, "lags": list(masks), "masks": list(masks.values())},
        )
