"""Three words whose bits are correlated: a lagged generator mixed with a counter or a weak one.

Search: for all pairs of lags r < s, take the xor of x[n], x[n-r] and x[n-s], and see whether a bit
of it, or two neighbouring bits, lean one way. A second search does so with x[n] xor x[n-2], in
which a counter that was added or xored in nearly cancels. The best few compete on further words.
Statistic: the ones of the winner in fresh words. Null law: binomial, bounded by Chernoff's method.
Limits: lags up to 128, and up to 1,280 for a strong correlation; by 32 GiB, 1,280 and 4,500.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rngbattery.plugin import MIB, Block
from rngbattery_builtin.tests.findings import Finding, finding
from rngbattery_builtin.tests.structure.parities import describe_parity, parity_masks
from rngbattery_builtin.tests.structure.search import GIB, Search
from rngbattery_builtin.tests.structure.triples import (
    confirm_leaning,
    likeliest_triples,
    neighbour_masks,
    sliced,
    sliced_windows,
)

_STEP = 2  # Even, so that it also suits 64-bit outputs that are read as 32-bit words.
_CANDIDATES = 16
_SIFTED = 4096
_FRESH = 2**16


class _Effort(NamedTuple):
    longest: int
    samples: int
    differenced: bool


_SCHEDULE = {
    2 * MIB: _Effort(128, 4096, differenced=False),
    52 * MIB: _Effort(1280, 256, differenced=True),
    10 * GIB: _Effort(256, 16384, differenced=True),
    14 * GIB: _Effort(4500, 256, differenced=True),
    20 * GIB: _Effort(1280, 4096, differenced=False),
}


class LaggedCorrelation(Search[_Effort]):
    name = "lagged_correlation"
    description = "three words at long lags whose bits are correlated"
    endangers = "anything that must be unpredictable, and cluster or random-walk simulations"
    nothing_found = "no three correlated words found"
    min_words = 2**17
    schedule = _SCHEDULE

    def search(self, block: Block, effort: _Effort) -> Iterator[Finding]:
        words, bits = block.words[: self.min_words], block.bits
        series = words[_STEP:] ^ words[:-_STEP] if effort.differenced else words
        masks = [1, 1 << bits - 1, *neighbour_masks(bits)]
        windows = np.lib.stride_tricks.sliding_window_view(series, effort.longest + 1)[:, ::-1]
        table = sliced_windows(series, effort.samples, effort.longest + 1, masks)
        pairs = 1 + likeliest_triples(table[..., :1], table[..., 1:], _CANDIDATES)[:, 1:]

        further = windows[effort.samples :][:_SIFTED]
        xors = further[:, :1] ^ further[:, pairs[:, 0]] ^ further[:, pairs[:, 1]]
        ones = np.bitwise_count(sliced(xors, masks)).sum(1, np.int64)
        mask, pair = divmod(int(np.abs(ones - _SIFTED // 2).argmax()), len(pairs))
        lags = [0, *pairs[pair].tolist()]
        steps = (0, _STEP) if effort.differenced else (0,)
        chosen = [b for b in range(bits) if masks[mask] >> b & 1]
        lagged = parity_masks([b - 64 * (k + s) for k in lags for s in steps for b in chosen], 64)

        places = np.arange(words.size - _FRESH, words.size)[:, None]
        log10_p, share = confirm_leaning(words, lagged, places)
        yield finding(
            log10_p,
            f"words at lags {lags[1]} and {lags[2]} are correlated{self.remark()}: "
            f"{describe_parity(lagged)} is the same {share:.1%} of the time",
            statistic=share,
            details={"lags": lags[1:], "mask": masks[mask], "differenced": effort.differenced},
        )
