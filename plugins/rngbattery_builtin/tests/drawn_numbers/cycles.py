"""Stretches of draws that come again, however far apart, as they were or mirrored.

Statistic: each draw becomes one of a few symbols, by its distance in rank from the median. Of all
windows of w symbols, the 2,048 with the smallest hashes are kept, and equal ones are counted.
Null law: if no symbol has probability above p, some two of n windows are equal with probability at
most p^w n^2 / 2, and w makes p^w less than 2^-110. Limits: about one window in a thousand must be
a repeat for it to be seen. A law with nearly all its mass on one value has no such w.
"""

import hashlib
import math

import numpy as np

from rngbattery.plugin import Block, NotApplicable, NotEnoughData, Outcome, SourceInfo
from rngbattery_builtin.tests.drawn_numbers.base import DependenceTest, running_totals
from rngbattery_builtin.tests.drawn_numbers.copies import every_batch
from rngbattery_builtin.tests.drawn_numbers.plots import histogram

_KEPT = 2048
_WINDOW_BITS = 110
_HASH_BITS = 90  # Two different windows are kept and share both hashes less often than this.
_LONGEST_WINDOW = 4096
_BASE = 0x9E3779B97F4A7C15

_Summary = tuple[np.ndarray, np.ndarray]  # Cell counts; rows of hash, digest and position.


class Cycles(DependenceTest):
    name = "dist_cycles"
    flaw = "copy"
    description = "stretches of draws that come again, as they were or mirrored"
    endangers = "error bars: the sample holds fewer independent draws than it seems to"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        cells = self.cells
        margin = 4 * max(cells.up.max(), cells.down.max())
        # Folding at the median makes an antithetic copy equal, if the law leaves enough to tell.
        for ranks in (np.abs(cells.levels - 0.5), cells.levels):
            self._symbols = (16 * ranks).astype(np.uint8)
            likeliest = np.bincount(self._symbols, cells.masses).max() + margin
            if likeliest < 0.7:
                break
        if likeliest**_LONGEST_WINDOW > 2.0**-_WINDOW_BITS if likeliest < 1 else True:
            raise NotApplicable("one value holds nearly all of the law")
        self._window = math.ceil(_WINDOW_BITS / -math.log2(likeliest))

    def summarize(self, block: Block) -> _Summary:
        located, window = self.locate(block), self._window
        symbols = self._symbols[located.index]
        if symbols.size < window:
            return located.counts, np.empty((0, 3), np.uint64)
        hashes = _rolling_hashes(symbols, window)
        starts = np.argpartition(hashes, min(_KEPT, hashes.size) - 1)[:_KEPT]
        digests = b"".join(
            hashlib.blake2b(symbols[start : start + window].data, digest_size=8).digest()
            for start in starts.tolist()
        )
        positions = (starts + block.start).astype(np.uint64)
        rows = np.column_stack([hashes[starts], np.frombuffer(digests, "<u8"), positions])
        return located.counts, _smallest(rows)

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        return earlier[0] + later[0], _smallest(np.concatenate([earlier[1], later[1]]))

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None or len(summary[1]) < self._window:
            raise NotEnoughData(2 * self._window)
        totals, rows = running_totals(summary[0]), summary[1]
        again = np.flatnonzero((rows[1:, :2] == rows[:-1, :2]).all(axis=1))
        stretch = f"stretch of {self._window:,} draws"
        if not again.size:
            return Outcome(statistic=0, log10_p=0, message=f"no {stretch} was seen twice")
        first, second = min(zip(rows[again, 2].tolist(), rows[again + 1, 2].tolist(), strict=True))
        # Draws that crowd into one symbol repeat often, which is no sign of a cycle.
        likeliest = np.bincount(self._symbols, summary[0]).max() / totals[-1]
        equal = max(2.0**-_WINDOW_BITS, likeliest**self._window)
        chance = float(totals[-1]) ** 2 / 2 * equal + 2.0**-_HASH_BITS
        found = f"the {stretch} from index {first:,} comes again {second - first:,} later"
        gaps = rows[again + 1, 2] - rows[again, 2]
        copies = np.diff(np.delete(np.arange(len(rows)), again))
        usual = int(np.bincount(copies).argmax()) if copies.size else 0
        steady = np.mean(gaps == second - first) > 0.9
        if steady and usual > 1 and np.mean(copies == usual) > 0.9:
            found = every_batch(second - first, usual)
        return Outcome(
            statistic=again.size / len(rows),
            p_value=min(chance, 1),
            message=f"{found}, as it was or mirrored",
            cause=2 if steady and second - first > 1 else 0,
            plot=histogram(self.cells, totals),
        )


def _rolling_hashes(symbols: np.ndarray, window: int) -> np.ndarray:
    """The sum of (symbol + 1) * base^offset over each window, modulo 2^64."""
    powers = np.cumprod(np.full(symbols.size, _BASE, np.uint64))
    sums = np.append(np.uint64(0), np.cumsum(powers * (symbols + np.uint8(1))))
    inverse = np.full(symbols.size - window + 1, pow(_BASE, -1, 2**64), np.uint64)
    return (sums[window:] - sums[:-window]) * np.cumprod(inverse)


def _smallest(rows: np.ndarray) -> np.ndarray:
    return rows[np.lexsort(rows.T[::-1])[:_KEPT]]
