"""Autocorrelation.

Statistic: the largest standardized correlation, over lags 1 to 4,096, of the high (or low) 16
bits of words. Null law: normal for each lag, times the number of lags. Dividing by the sample's
own variance makes the true tails lighter than that. Limits: 64 words; lags up to a quarter of
the sample.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import KIB, MIB, Block, NotEnoughData, Outcome, Plot, Series, Share
from rngbattery_builtin.tests.words import ENDS, WORTH_A_PLOT, WordTest, cells_of

_WIDTH = 16
_LAGS = 4096
_FRAME = 2**15 - _LAGS  # Padded to a transform that fits the cache.
_MIN_WORDS = 64

Summary = dict[str, np.ndarray]  # By lag from 0: the pairs, and each end's sum of products.


class Autocorrelation(WordTest[Summary]):
    name = "autocorrelation"
    flaw = "order"
    description = "correlation at every lag up to 4,096"
    endangers = "error bars, time series and signal processing"
    tags = ("classic",)
    share = Share(first=1 * MIB, by_1gib=8 * MIB, piece=512 * KIB)

    def summarize(self, block: Block) -> Summary:
        frames, rest = divmod(block.words.size, _FRAME)
        lags = np.arange(_LAGS + 1)
        summary: Summary = {"pairs": frames * (_FRAME - lags) + np.maximum(rest - lags, 0)}
        for end in ENDS:
            centred = np.zeros((frames + 1, _FRAME))
            cells = cells_of(block, end, _WIDTH).view(np.int64)
            np.subtract(cells, (2**_WIDTH - 1) / 2, out=centred.ravel()[: cells.size])
            spectra = np.fft.rfft(centred, _FRAME + _LAGS)
            power = (spectra.real**2 + spectra.imag**2).sum(0)
            summary[end] = np.fft.irfft(power)[: _LAGS + 1]
        return summary

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        if summary is None or summary["pairs"][0] < _MIN_WORDS:
            raise NotEnoughData(self.values_for(_MIN_WORDS))
        return [_judge(end, summary[end], summary["pairs"]) for end in ENDS]


def _judge(end: str, products: np.ndarray, pairs: np.ndarray) -> Outcome:
    lags = np.arange(1, min(_LAGS, pairs[0] // 4) + 1)
    correlations = products[lags] / pairs[lags] / (products[0] / pairs[0])
    z = correlations * np.sqrt(pairs[lags])
    worst = int(np.abs(z).argmax())
    log10_p = pvalues.best_of(pvalues.normal(z[worst]), lags.size)
    near = slice(max(worst - 100, 0), worst + 100)
    series = [Series("correlation", lags[near], correlations[near].round(6), "bars")]
    return Outcome(
        end,
        z[worst],
        log10_p=log10_p,
        message=f"the {end} bits of x[n] and x[n-{worst + 1}] have a correlation of "
        f"{correlations[worst]:.2g}",
        plot=Plot("Correlation by lag", "lag", "correlation", series)
        if log10_p < WORTH_A_PLOT
        else None,
    )
