"""What is reported beside the estimates: health-test cut-offs, and the figures of `ent`.

The two tail sums are written out, since importing SciPy would add a tenth to a whole assessment.
"""

import math

import numpy as np
from numpy.typing import NDArray

from rngbattery._model.report.entropy import HealthTests, Statistics

_LOG2_ALPHA = -20
_PIECE = 2**18


def health_tests(min_entropy: float, binary: bool) -> HealthTests:
    """SP 800-90B, sections 4.4.1 and 4.4.2."""
    window = 1024 if binary else 512
    log_hit = -min_entropy * math.log(2)
    log_miss = math.log(-math.expm1(log_hit))
    cutoff, tail = window + 1, 0.0
    while tail <= 2.0**_LOG2_ALPHA:  # The chance of `cutoff` hits or more.
        cutoff -= 1
        ways = math.log(math.comb(window, cutoff))
        tail += math.exp(ways + cutoff * log_hit + (window - cutoff) * log_miss)
    return {
        "repetition_count": 1 + math.ceil(-_LOG2_ALPHA / min_entropy),
        "adaptive_proportion": cutoff + 1,
        "window": window,
        "log2_alpha": _LOG2_ALPHA,
    }


def count_values(values: NDArray[np.uint8], size: int) -> np.ndarray:
    """As `np.bincount`, which would widen them all to 64 bits at once."""
    pieces = (values[start : start + _PIECE] for start in range(0, len(values), _PIECE))
    return np.sum([np.bincount(piece, minlength=size) for piece in pieces], axis=0)


def shannon_entropy(shares: np.ndarray) -> float:
    shares = shares[shares > 0]
    return float(shares @ np.log2(1 / shares))


def _chi_squared_tail(statistic: float, freedom: int) -> float:
    if not (half := statistic / 2):
        return 1.0
    powers = np.arange(freedom % 2 / 2, freedom / 2).tolist()
    terms = (math.exp(power * math.log(half) - half - math.lgamma(power + 1)) for power in powers)
    return min(1.0, sum(terms) + freedom % 2 * math.erfc(math.sqrt(half)))


def statistics(ranks: NDArray[np.uint8], counts: np.ndarray, first: int) -> Statistics:
    """Of the values `first` + `ranks`. As in `ent`, the last sample is followed by the first."""
    size, cells = len(ranks), np.arange(len(counts))
    total, squares = int(counts @ cells), int(counts @ cells**2)
    products = int(np.multiply(ranks, np.roll(ranks, 1), dtype=np.uint16).sum(dtype=np.int64))
    spread = size * squares - total**2
    expected = size / len(counts)
    chi_squared = float(((counts - expected) ** 2).sum() / expected)
    return {
        "shannon_entropy": shannon_entropy(counts / size),
        "mean": first + total / size,
        "chi_squared": chi_squared,
        "chi_squared_p_value": _chi_squared_tail(chi_squared, len(counts) - 1),
        "serial_correlation": (size * products - total**2) / spread if spread else None,
    }
