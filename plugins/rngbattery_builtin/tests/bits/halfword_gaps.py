"""Gaps between equal 16-bit values.

Statistic: the least likely count of gaps in a band of lengths. The bands are eighths of an octave,
whole octaves, and all gaps below each power of two.
Null law: whatever came before, a value that was last seen g steps ago comes next with chance
2^-16. So a band's count, less 2^-16 for every step that a value waited within it, is a martingale,
whose tails a Poisson law bounds. Gaps that the end of a block cuts off add their waiting and no
count. Limits: 256 KiB.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome, Plot, Series, kernel
from rngbattery_builtin.tests.collision_law import poisson_two_sided
from rngbattery_builtin.tests.words import (
    WORTH_A_PLOT,
    LongRunTest,
    about,
    halfwords,
    steady,
    times,
)

_VALUES = 2**16
_OCTAVES = 23  # Beyond any block. A value's first visit counts as a gap still longer.
_STEPS = 8
_ONE_GAP = 2**40  # One number holds the count of gaps above their sum.
_BINS = _OCTAVES * _STEPS
_EDGES = np.ceil([2 ** (i // _STEPS) * (1 + i % _STEPS / _STEPS) for i in range(_BINS + 1)])
_BANDS = np.array(
    sorted(
        {(i, i + 1) for i in range(_BINS) if _EDGES[i] < _EDGES[i + 1]}
        | {(low, i) for i in range(_STEPS, _BINS, _STEPS) for low in (0, i - _STEPS)}
    )
)


@kernel
def _add_gaps(gaps: np.ndarray, rows: np.ndarray, table: np.ndarray) -> None:
    for i in range(gaps.size):  # The exponent and the first three digits of a float are its bin.
        rows[i] = (np.float32(gaps[i]).view(np.int32) >> 20) - 127 * _STEPS
    for i in range(gaps.size):
        table[np.uint32(rows[i])] += _ONE_GAP + gaps[i]


@kernel
def _count_gaps(
    halves: np.ndarray, last: np.ndarray, scratch: np.ndarray, ended: np.ndarray, cut: np.ndarray
) -> None:
    gaps, rows = scratch[0], scratch[1]
    for start in range(0, halves.size, gaps.size):
        chunk = halves[start : start + gaps.size]
        for i in range(chunk.size):
            gaps[i] = start + i - last[chunk[i]]
            last[chunk[i]] = start + i
        _add_gaps(gaps[: chunk.size], rows, ended)
    for start in range(0, last.size, gaps.size):
        for i in range(gaps.size):  # The value just seen has not waited at all.
            gaps[i] = (halves.size - 1 - last[start + i]) or 2**_OCTAVES
        _add_gaps(gaps, rows, cut)


class HalfwordGaps(LongRunTest[np.ndarray]):
    name = "halfword_gaps"
    description = "gaps between equal 16-bit values"
    endangers = "hashing, shuffling and any use that depends on when a value comes again"
    tags = ("bits", "repeats")
    share = steady(2, 64)
    thorough_share = steady(16, 512)

    def summarize(self, block: Block) -> np.ndarray | None:
        """By bin: the gaps that ended there, and the steps that values waited there."""
        if self.is_early(block):
            return None
        ended, cut = np.zeros((2, _BINS + 2 * _STEPS), np.int64)
        last, scratch = np.full(_VALUES, -(2**_OCTAVES), np.int32), np.empty((2, 1024), np.int32)
        _count_gaps(halfwords(block), last, scratch, ended, cut)
        count, total = np.divmod((ended + cut)[:_BINS], _ONE_GAP)
        longer = count.sum() - count.cumsum()
        waited = total - count * (_EDGES[:-1] - 1) + longer * np.diff(_EDGES)
        return np.array([ended[:_BINS] // _ONE_GAP, waited])

    def evaluate(self, summary: np.ndarray | None) -> Outcome:
        if summary is None:
            raise NotEnoughData(self.min_values)
        sums = np.pad(summary.cumsum(1), ((0, 0), (1, 0)))
        counts, waited = sums[:, _BANDS[:, 1]] - sums[:, _BANDS[:, 0]]
        means = waited / _VALUES
        z = 2 * (np.sqrt(counts) - np.sqrt(means))
        worst = int(np.abs(z).argmax())
        count, (low, end) = int(counts[worst]), _EDGES[_BANDS[worst]]
        log10_p = pvalues.best_of(poisson_two_sided(count, means[worst]), len(_BANDS))
        steps = f"{low:,.0f}" + (f" to {end - 1:,.0f}" if end > low + 1 else "")
        message = (
            f"a 16-bit value came again after {steps} steps {times(count)}, "
            f"where {about(means[worst])} would be usual"
        )
        plot = None
        if log10_p < WORTH_A_PLOT:
            single = (np.diff(_BANDS)[:, 0] == 1) & (waited > 0)
            series = [Series("gaps", _EDGES[_BANDS[single, 0]], z[single].round(2), "points")]
            plot = Plot("Excess of gaps", "gap", "standard deviations", series, log_x=True)
        return Outcome(statistic=z[worst], log10_p=log10_p, message=message, plot=plot)
