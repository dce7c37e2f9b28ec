"""Frequency of each bit.

Statistics: the ones among all bits; at the most biased position; and at the most biased position
of any one block, which shows a fault that comes and goes. Null law: binomial, times the number of
positions and blocks tried. Limits: 16 words. It reads every byte.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, format_bytes
from rngbattery_builtin.tests.bits.positions import by_position, count_positions
from rngbattery_builtin.tests.words import WordTest, percent

_MIN_WORDS = 16
_PLOT_COLUMNS = 8

# Words, ones by position, blocks, and the worst block's (log10 p, start, bit, ones, trials).
Summary = tuple[int, np.ndarray, int, tuple[float, int, int, int, int]]


class BitFrequency(WordTest[Summary]):
    name = "bit_frequency"
    flaw = "uneven"
    description = "how often each bit is set"
    endangers = "every use: some values are more likely than others"
    tags = ("bits",)

    def summarize(self, block: Block) -> Summary | None:
        if not block.words.size:
            return None
        (counts,) = count_positions(block.words[None])
        ones, trials = by_position(counts, block.bits), block.words.size
        if self.resolution.is_power_of_two:  # Joined values are told by their own bits.
            ones = ones.reshape(-1, self.resolution.bits).sum(0)
            trials *= self.resolution.values_per_word
        log10_p, bit = _most_biased(ones, trials)
        return trials, ones, 1, (log10_p, block.start, bit, int(ones[bit]), trials)

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        worst = min(earlier[3], later[3])
        return earlier[0] + later[0], earlier[1] + later[1], earlier[2] + later[2], worst

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        if summary is None or summary[0] < _MIN_WORDS:
            raise NotEnoughData(self.values_for(_MIN_WORDS))
        trials, ones, blocks, worst_block = summary
        where = "" if self.resolution.is_power_of_two else self.remark()
        log10_p, bit = _most_biased(ones, trials)
        z = (2 * ones - trials) / np.sqrt(trials)
        grid = np.pad(z, (0, -z.size % _PLOT_COLUMNS)).reshape(-1, _PLOT_COLUMNS).round(1)
        plot = Plot("Bias of each bit", "bit within the byte", "byte", grid=grid)
        message = f"bit {bit}{where} is set {percent(ones[bit], trials)} of the time"
        if stuck := ones[bit] in (0, trials):
            message = f"bit {bit}{where} is {'always' if ones[bit] else 'never'} set"
        outcomes = [
            Outcome("worst bit", z[bit], None, log10_p, message, plot=plot, cause=int(stuck))
        ]

        if ones.size > 1:
            total, size = int(ones.sum()), trials * ones.size
            message = f"{percent(total, size)} of all bits are ones"
            log10_p = pvalues.binomial(total, size, 0.5)
            outcomes.append(Outcome("all bits", z.sum() / z.size**0.5, None, log10_p, message))
        if blocks > 1:
            log10_p, start, bit, count, size = worst_block
            message = (
                f"bit {bit}{where} is set {percent(count, size)} of the time in the block at "
                f"{format_bytes(self.bytes_at(start))}"
            )
            log10_p = pvalues.best_of(log10_p, blocks)
            outcomes.append(Outcome("worst block", count / size, None, log10_p, message))
        return outcomes


def _most_biased(ones: np.ndarray, trials: int) -> tuple[float, int]:
    bit = int(np.abs(2 * ones - trials).argmax())
    return pvalues.best_of(pvalues.binomial(ones[bit], trials, 0.5), ones.size), bit
