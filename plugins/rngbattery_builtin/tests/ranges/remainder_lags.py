"""Remainders of values that lie far apart.

Statistic: how often x[n] - x[n-lag] leaves each remainder modulo 2, 3, 5 and 7, at lags 1 to 4,096.
Null law: each count is binomial, since the differences of uniform remainders at one lag are
independent; the least likely count is multiplied by their number. The few values beyond the last
multiple of the modulus are left out. Limits: 40 values.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import KIB, MIB, Block, NotEnoughData, Outcome, Share
from rngbattery_builtin.tests.ranges.base import MIN_VALUES, RemainderTest
from rngbattery_builtin.tests.words import percent

_MODULI = (2, 3, 5, 7)
_LAGS = 4096

Summary = tuple[int, tuple[np.ndarray, ...]]  # By modulus: counts by remainder and lag.


class RemainderLags(RemainderTest[Summary]):
    name = "remainder_lags"
    flaw = "order"
    description = "remainders that depend on those of much earlier values"
    share = Share(first=256 * KIB, by_1gib=1 * MIB, piece=128 * KIB)

    def summarize(self, block: Block) -> Summary:
        return len(block), tuple(
            _differences(self.even_remainders(block.values, modulus), modulus)
            for modulus in _MODULI
        )

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None or summary[0] < MIN_VALUES:
            raise NotEnoughData(MIN_VALUES)
        tried = sum(_MODULI) * min(summary[0], _LAGS)
        log10_p, message = min(map(_least_likely, summary[1]))
        return Outcome(log10_p=pvalues.best_of(log10_p, tried), message=message)


def _differences(remainders: np.ndarray, modulus: int) -> np.ndarray:
    """The counts are a Fourier transform of the autocorrelations of roots of unity."""
    length = (len(remainders) // _LAGS + 2) * _LAGS
    sums = [np.maximum(len(remainders) - np.arange(1, _LAGS + 1), 0)]
    for power in range(1, modulus // 2 + 1):
        roots = np.exp(2j * np.pi * power * np.arange(modulus) / modulus)
        spectrum = np.fft.fft(roots[remainders], length)
        sums.append(np.fft.ifft(abs(spectrum) ** 2)[1 : _LAGS + 1])
    return np.rint(np.fft.irfft(np.conj(sums), modulus, axis=0)).astype(np.int64)


def _least_likely(counts: np.ndarray) -> tuple[float, str]:
    modulus, pairs = len(counts), counts.sum(0)
    scores = abs(counts - pairs / modulus) / np.sqrt(pairs + 1)
    remainder, column = np.unravel_index(scores.argmax(), scores.shape)
    count, trials = int(counts[remainder, column]), max(int(pairs[column]), 1)
    message = (
        f"x[n] - x[n-{column + 1}] leaves {remainder} modulo {modulus} "
        f"{percent(count, trials, 1 / modulus)} of the time, where {1 / modulus:.1%} would be usual"
    )
    return pvalues.binomial(count, trials, 1 / modulus), message
