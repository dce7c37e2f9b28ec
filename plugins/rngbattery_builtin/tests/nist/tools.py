"""Pieces that several of the NIST tests use."""

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery_builtin.tests.nist.base import Statistic

# For sums over many thin, overlapping cells, whose tails are a little wider than chi-squared.
_SPREAD_MARGIN = 1.25


def rows(bits: np.ndarray, length: int) -> np.ndarray:
    """Whole blocks of `length` bits."""
    return bits[: bits.size - bits.size % length].reshape(-1, length)


def windows(bits: np.ndarray, width: int) -> np.ndarray:
    """Each run of `width` (at most 16) bits along the last axis, as a number, first bit highest."""
    count = bits.shape[-1] - width + 1
    numbers = np.zeros((*bits.shape[:-1], count), np.uint16)
    for offset in range(width):
        numbers += numbers
        numbers += bits[..., offset : offset + count]
    return numbers


def circular_counts(bits: np.ndarray, width: int) -> np.ndarray:
    return np.bincount(windows(np.append(bits, bits[: width - 1]), width), minlength=2**width)


def walk(bits: np.ndarray) -> np.ndarray:
    return np.cumsum(2 * bits.view(np.int8) - 1, dtype=np.int32)


def pearson(counts: np.ndarray, nist_law: np.ndarray, exact_law: np.ndarray) -> Statistic:
    expected = counts.sum() * nist_law
    value = float(((counts - expected) ** 2 / expected).sum())

    def safe() -> float:
        fit = pvalues.chi_squared_fit(counts, exact_law)
        return 0.0 if fit is None else fit.log10_p

    return Statistic(value, special.gammaincc((counts.size - 1) / 2, value / 2), safe)


def nearly_chi_squared(value: float, df: int) -> Statistic:
    shrunk = df + (value - df) / _SPREAD_MARGIN
    p_value = special.gammaincc(df / 2, max(value, 0) / 2)
    return Statistic(value, p_value, lambda: pvalues.chi_squared_upper(shrunk, df))
