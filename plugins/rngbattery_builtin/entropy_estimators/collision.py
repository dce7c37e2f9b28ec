"""Section 6.3.2: the mean wait until a bit repeats.

A wait takes 2 bits or 3. For bits with probabilities p and q its mean is 2 + 2pq, to which the
standard's equation reduces, so p is the root of a quadratic.
"""

import math

import numpy as np

from rngbattery.plugin import EntropyEstimator, Symbols, kernel
from rngbattery_builtin.entropy_estimators.bounds import Z, require


@kernel
def _count_waits(bits: np.ndarray) -> tuple[int, int]:
    """All the whole waits, and those of 3 bits."""
    start = waits = 0
    while start + 2 < bits.size:
        start += 2 + (bits[start] != bits[start + 1])
        waits += 1
    long_waits = start - 2 * waits
    if start + 2 == bits.size and bits[start] == bits[start + 1]:
        waits += 1
    return waits, long_waits


class Collision(EntropyEstimator):
    name = "collision"
    description = "how soon a bit repeats"
    finding = "equal bits come in runs, as with bias, sampling too fast or idle high bits"
    binary_only = True
    cost = 0.1

    def estimate(self, symbols: Symbols) -> float:
        require(symbols, 6)
        waits, long_waits = _count_waits(symbols.values)
        share = long_waits / waits
        lowest = share - Z * math.sqrt(share * (1 - share) / (waits - 1))  # Of 2pq.
        return -math.log2(0.5 + math.sqrt(0.25 - min(max(lowest, 0), 0.5) / 2))
