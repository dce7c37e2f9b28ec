"""Lagged generators, and those with a modulus of 2^b, in values such as 1 to 100.

Statistics: the largest sum of z[n] z[n-a] / z[n-b] over pairs of lags, for k = 1 and 2; and of the
second difference of z at two strides that are powers of two, in the top digits and lowest bits.
Null law: that of `phases`, times the number of sums.
Limits: the two terms of equal sign lie up to 640 apart, and the third up to 2,048 from them. The
strides show a modulus of 2^b in about 2^(b/2) values, or in fewer if low bits are handed out.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import KIB, Block
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.phases import NarrowSearch, log10_tail, resultant, turns

_LEARNED, _FARTHEST_PAIR = 4096, 640
_PRODUCTS, _FEWEST_PRODUCTS = 1024, 200


class NarrowLags(NarrowSearch[bool]):
    name = "narrow_lags"
    description = "a lagged or a power-of-two generator, in values that were cut to a small range"
    nothing_found = "no sum of lagged values leans one way"
    schedule = {0: True, 256 * KIB: False}  # noqa: RUF012  Whether triples are tried too.

    def search(self, block: Block, effort: bool) -> Iterator[Finding]:
        size = self.resolution.size
        for k in (1, 2)[: (1 + (size > 3)) * effort]:
            yield _triples(turns(block.values[:_LEARNED], size, k))
        for k in sorted({1, *(size // part for part in (2, 4) if size % part == 0)}):
            yield _strides(turns(block.values, size, k), "" if k == 1 else f" modulo {size // k}")


def _triples(angles: np.ndarray) -> Finding:
    z, count = np.exp(2j * np.pi * angles).astype(np.complex64), angles.size
    gaps, half = np.arange(1, min(count // 5, _FARTHEST_PAIR) + 1), count // 2
    from scipy import fft  # Slow to import, and whole words never come here.

    length = fft.next_fast_len(count + half)
    later = np.lib.stride_tricks.sliding_window_view(np.pad(z, (0, gaps[-1])), count)[1:]
    # Row a - 1, column b: the sum of z[n] z[n+a] / z[n-b].
    sums = fft.ifft(fft.fft(later * z, length) * fft.fft(z, length).conj(), overwrite_x=True)
    shifts = np.arange(-half, half)
    terms = count - np.maximum(gaps[:, None], -shifts) - np.maximum(shifts, 0)
    scores = np.abs(sums[:, shifts]) ** 2 / terms.astype(np.float32)
    scores[:, half] = scores[gaps - 1, half - gaps] = 0  # The third term is one of the pair.
    row, column = np.unravel_index(scores.argmax(), scores.shape)
    gap, third = int(gaps[row]), -int(shifts[column])
    latest = max(gap, third)
    rule = {latest: 1, latest - gap: 1, latest - third: -1}
    total, products = resultant(angles, rule, count)
    first, second = sorted(lag for lag in rule if lag)
    if rule[0] == rule[first]:
        first, second = second, first
    return finding(
        pvalues.best_of(log10_tail(total, products), scores.size),
        f"each value follows x[n-{first}] {'+' if rule[0] < 0 else '-'} x[n-{second}] around the "
        f"range, with a correlation of {total / products:.2f}",
        statistic=total / products,
        details={"lags": sorted([first, second])},
    )


def _strides(angles: np.ndarray, remark: str) -> Finding:
    strides = [2**power for power in range(angles.size.bit_length())]
    found = []
    for short, long in itertools.combinations_with_replacement(strides, 2):
        if long <= 4 * short and short + long + _FEWEST_PRODUCTS <= angles.size:
            rule = {0: 1, short: -1, long: -1 - (short == long), short + long: 1}
            total, products = resultant(angles, rule, _PRODUCTS)
            found.append((log10_tail(total, products), short, long, total / products))
    log10_p, short, long, correlation = min(found)
    return finding(
        pvalues.best_of(log10_p, len(found)),
        f"x[n] - x[n-{short}]{remark} follows the same difference {long} values earlier, with a "
        f"correlation of {correlation:.2f}",
        statistic=correlation,
        details={"strides": [short, long]},
    )
