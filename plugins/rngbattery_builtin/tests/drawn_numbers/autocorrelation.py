"""Correlation of the draws, and of their distances from the median, at lags up to 32,768.

Statistic: the sum S of products of scores k apart, over all blocks. The scores are normal scores
cut at 3, or their squares, less the block's own mean, so a wrong law does not show as dependence.
Null law: S is nearly a martingale with variance V and steps of at most b. The normal tail is taken
at Bernstein's S / sqrt(V + b |S| / 3), which keeps it safe for rare events. Lag k gets a share of
the p-value proportional to 1/k. Limits: lags stay within a block, and below a third of it. It reads
the first 2^22 draws, and then a shrinking share.
"""

import math

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, Series, SourceInfo
from rngbattery_builtin.tests.drawn_numbers.base import COSTLY_SHARE, MIN_DRAWS, DependenceTest

_LAGS = np.arange(1, 2**15 + 1)
_SUBJECTS = {"values": "draws", "sizes": "the distances from the median of draws"}
_PLOTTED = 100
_MOST_CHAINS = 1024  # Several chains may take turns.
_CHAIN_ADVICE = (
    "The tests take draws to be independent, so even a correct chain fails them. "
    "Check its step with rngbattery.check_kernel(step, dist)."
)

_Summary = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]  # S, V, b, pairs.


class Autocorrelation(DependenceTest):
    name = "dist_autocorrelation"
    description = "correlation of the draws and of their sizes, at lags up to 32,768"
    endangers = "error bars, and any simulation that combines several draws"
    share = COSTLY_SHARE

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        normal = np.clip(special.ndtri(np.clip(self.cells.levels, 0, 1)), -3, 3)
        self._scores = [normal, normal**2] if self.cells.count > 2 else [normal]

    def summarize(self, block: Block) -> _Summary | None:
        from scipy import fft

        index = self.locate(block).index
        count = index.size
        if count < MIN_DRAWS:
            return None
        lags = min(count // 3, _LAGS.size)
        pairs = np.where(lags >= _LAGS, count - _LAGS, 0)
        length = fft.next_fast_len(count + lags, real=True)
        sums, variances = np.zeros((2, len(self._scores), _LAGS.size))
        steps = np.zeros(len(self._scores))
        for row, table in enumerate(self._scores):
            scores = table[index]
            scores -= scores.mean()
            variance, steps[row] = scores.var(), np.abs(scores).max() ** 2
            if variance > 1e-20:
                spectrum = fft.rfft(scores, length)
                sums[row, :lags] = fft.irfft(spectrum * spectrum.conj(), length)[1 : lags + 1]
                sums[row] += pairs * variance / (count - 1)  # Centring makes the mean negative.
                variances[row] = pairs * variance**2
        return sums, variances, steps, pairs

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        sums, variances, _, pairs = super().merge(earlier, later)
        return sums, variances, np.maximum(earlier[2], later[2]), pairs

    def evaluate(self, summary: _Summary | None) -> list[Outcome]:
        if summary is None:
            raise NotEnoughData(MIN_DRAWS)
        pairs = summary[3][summary[3] > 0]
        lags = _LAGS[: pairs.size]
        outcomes = []
        for label, sums, variances, step in zip(_SUBJECTS, *summary[:3], strict=False):
            sums, variances = sums[: lags.size], variances[: lags.size] + 1e-300
            z = sums / np.sqrt(variances + step * np.abs(sums) / 3)
            worst = int((z**2 / 2 - np.log(lags)).argmax())
            correlations = sums / np.sqrt(variances * pairs)
            shown = slice(max(worst - _PLOTTED // 2, 0), max(worst + _PLOTTED // 2, _PLOTTED))
            series = Series("draws", lags[shown], correlations[shown], "bars")
            found = (
                f"{_SUBJECTS[label]} {lags[worst]:,} apart have correlation "
                f"{correlations[worst]:.2g}, where chance gives about "
                f"+/-{1 / math.sqrt(pairs[worst]):.1g}"
            )
            chain = worst < _MOST_CHAINS and _fades_like_a_chain(
                correlations[worst :: worst + 1], pairs[worst], worst > 0
            )
            outcomes.append(
                Outcome(
                    label,
                    correlations[worst],
                    log10_p=pvalues.best_of(pvalues.normal(z[worst]), (lags[worst] / lags).sum()),
                    message=f"the draws look like a Markov chain: {found}" if chain else found,
                    cause=3 * chain,
                    advice=_CHAIN_ADVICE * chain,
                    plot=Plot(f"Correlation of {_SUBJECTS[label]}", "lag", "correlation", [series]),
                )
            )
        return outcomes


def _fades_like_a_chain(correlations: np.ndarray, pairs: int, interleaved: bool) -> bool:
    """A chain's correlations fade about geometrically. Those of an echo or a batch stop short.

    `correlations` are those at the strongest lag and its multiples.
    """
    sizes = np.abs(correlations)
    first = float(sizes[0])
    if not (0.2 if interleaved else 0.02) < first < 1 or sizes.size < 4:
        return False
    noise = 4 * math.sqrt((1 + first**2) / (1 - first**2) / pairs)
    half = int(np.argmax(sizes < first / 2))  # The steps until it has halved, or 0.
    later = sizes[2 * half : 3 * half + 1].mean() if 2 * half < sizes.size else not interleaved
    starts_well = sizes[1:3].max() > first**2 / 2 - noise
    return bool(starts_well and later > sizes[half] ** 2 / first / 2 - noise)
