"""Tests of how often a bit of a word agrees with a bit of the same or an earlier word."""

from abc import abstractmethod

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, kernel
from rngbattery_builtin.tests.bits.positions import (
    PAGE,
    SUMMED_PAGES,
    by_position,
    empty_sums,
    page_counts,
    unpacked,
)
from rngbattery_builtin.tests.words import WORTH_A_PLOT, WordTest, percent

_MIN_WORDS = 64
_PLOTTED_ROWS = 32

Summary = tuple[np.ndarray, np.ndarray]  # By comparison: the pairs, and the ones of their xor.


@kernel
def _count_differences(
    words: np.ndarray,
    bits: int,
    comparisons: np.ndarray,
    scratch: np.ndarray,
    wide_scratch: np.ndarray,
    sums: np.ndarray,
) -> None:
    for row in range(len(comparisons)):
        lag, turn = comparisons[row, 0], np.uint64(comparisons[row, 1])
        rest = np.uint64(bits - 1) - turn
        later = words[lag:]
        # `scratch` holds a page. Bits above `bits` are never read.
        for page, start in enumerate(range(0, later.size, scratch.size)):
            new, old = later[start : start + scratch.size], words[start:]
            for i in range(new.size):
                word = np.uint64(old[i])
                scratch[i] = new[i] ^ (word << turn | word >> np.uint64(1) >> rest)
            scratch[new.size :] = 0
            counts = page_counts(wide_scratch, 0)
            for i in range(16):
                sums[row, page // SUMMED_PAGES, i] += counts[i]


class AgreementTest(WordTest[Summary]):
    tags = ("bits",)
    row_label: str

    @abstractmethod
    def comparisons(self) -> np.ndarray:
        """Rows of (lag, turn): x[n] is compared with x[n-lag] rotated left by `turn`."""

    def summarize(self, block: Block) -> Summary:
        comparisons = self.comparisons()
        sums = empty_sums(len(comparisons), block.words.nbytes)
        wide = np.empty(PAGE, np.uint64)
        scratch = wide.view(block.words.dtype)
        _count_differences(block.words, block.bits, comparisons, scratch, wide, sums)
        pairs = np.maximum(block.words.size - comparisons[:, 0], 0)
        return pairs, by_position(unpacked(sums), block.bits)

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None or summary[0].max() < _MIN_WORDS - 1:
            raise NotEnoughData(self.values_for(_MIN_WORDS))
        pairs, differing = summary
        z = (pairs[:, None] - 2 * differing) / np.sqrt(np.maximum(pairs, 1))[:, None]
        row, bit = divmod(int(np.abs(z).argmax()), z.shape[1])
        lag, turn = self.comparisons()[row]
        log10_p = pvalues.binomial(differing[row, bit], pairs[row], 0.5)
        log10_p = pvalues.best_of(log10_p, int(np.count_nonzero(pairs)) * z.shape[1])
        other = f"bit {(bit - turn) % z.shape[1]} of x[n{f'-{lag}' if lag else ''}]"
        share = percent(pairs[row] - differing[row, bit], pairs[row])
        plot = None
        if log10_p < WORTH_A_PLOT:
            first = row - row % _PLOTTED_ROWS
            grid = z[first : first + _PLOTTED_ROWS].round(1)
            plot = Plot("Excess agreement", "bit of x[n]", self.row_label, grid=grid)
        message = f"bit {bit} of x[n] equals {other} {share} of the time{self.remark()}"
        return Outcome(statistic=z[row, bit], log10_p=log10_p, message=message, plot=plot)
