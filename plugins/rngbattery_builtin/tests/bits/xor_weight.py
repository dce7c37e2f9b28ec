"""The weight of x[n] xor x[n-lag], at lags 1, 2, 4 ... 2^16.

A counter behind a weak hash flips too few or too many bits when one bit of the counter flips.
Statistics: the sum of the weights, and of their squared distances from the middle, at the worst
lag. Null law: the xors along one lag are independent and uniform, so the sum is binomial and the
squares are a sum of independent terms (`pvalues.iid_sum`). Limits: 128 pairs at a lag.
"""

import functools

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import (
    MIB,
    Block,
    NotEnoughData,
    Outcome,
    Plot,
    Series,
    Share,
    kernel,
    popcount,
)
from rngbattery_builtin.tests.words import ThoroughTest, steady

_LAGS = 2 ** np.arange(17)
_MIN_PAIRS = 128
_CHUNK = 2**15  # Its sums fit 32 bits, and its words stay in the cache for every lag.

Summary = dict[str, np.ndarray]  # By word size, then lag: pairs, and sums of w and of w^2.


@kernel
def _sum_weights(words: np.ndarray, sums: np.ndarray) -> None:
    for start in range(0, words.size, _CHUNK):
        for k in range(len(sums)):
            old, new = words[start:], words[start + (1 << k) : start + (1 << k) + _CHUNK]
            total = squares = np.int32(0)
            for i in range(new.size):
                weight = np.int32(popcount(words.dtype.type(new[i] ^ old[i])))
                total = np.int32(total + weight)
                squares = np.int32(squares + weight * weight)
            sums[k, 0] += new.size
            sums[k, 1] += total
            sums[k, 2] += squares


@functools.cache
def _squared_distance_law(bits: int) -> tuple[np.ndarray, np.ndarray]:
    weights = np.arange(bits + 1)
    return (2 * weights - bits) ** 2, special.comb(bits, weights) / 2.0**bits


class XorWeight(ThoroughTest[Summary]):
    name = "xor_weight"
    description = "how many bits differ between words a power of two apart"
    endangers = "parallel or strided use of the stream, and counter-based streams"
    tags = ("bits",)
    version = 2
    share = Share(first=8 * MIB, by_1gib=112 * MIB, piece=4 * MIB)
    thorough_share = steady(16, 160)

    def summarize(self, block: Block) -> Summary:
        summary = {}
        for words, bits in block.readings:
            summary[str(bits)] = np.zeros((_LAGS.size, 3), np.int64)
            _sum_weights(words, summary[str(bits)])
        return summary

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        outcomes = [
            outcome
            for bits, sums in (summary or {}).items()
            if sums[0, 0] >= _MIN_PAIRS
            for outcome in self._judge(int(bits), sums[sums[:, 0] >= _MIN_PAIRS])
        ]
        if not outcomes:
            raise NotEnoughData(self.values_for(_MIN_PAIRS + 1))
        return outcomes

    def _judge(self, bits: int, sums: np.ndarray) -> list[Outcome]:
        pairs, total, squares = sums.T
        spread = 4 * squares - 4 * bits * total + bits * bits * pairs  # The sum of (2w - bits)^2.
        z_mean = (2 * total - bits * pairs) / np.sqrt(bits * pairs)
        z_spread = (spread - bits * pairs) / np.sqrt(2.0 * bits * (bits - 1) * pairs)

        def outcome(what: str, z: np.ndarray, k: int, log10_p: float, seen: float) -> Outcome:
            usual = bits / 2 if what == "mean" else bits / 4
            series = [Series(what, _LAGS[: z.size], z.round(2), "points")]
            return Outcome(
                f"{bits} bits,{what}",
                z[k],
                log10_p=pvalues.best_of(log10_p, z.size),
                message=f"the number of bits that differ between x[n] and x[n-{_LAGS[k]}]"
                f"{self.remark(bits)} has {what} {seen:.6g}, not {usual:g}",
                plot=Plot(
                    f"Excess {what} by lag", "lag", "standard deviations", series, log_x=True
                ),
            )

        i, j = int(np.abs(z_mean).argmax()), int(np.abs(z_spread).argmax())
        mean_p = pvalues.binomial(total[i], bits * pairs[i], 0.5)
        spread_p = pvalues.iid_sum(spread[j], int(pairs[j]), *_squared_distance_law(bits))
        return [
            outcome("mean", z_mean, i, mean_p, total[i] / pairs[i]),
            outcome("variance", z_spread, j, spread_p, spread[j] / pairs[j] / 4),
        ]
