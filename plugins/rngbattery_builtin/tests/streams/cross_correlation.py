"""Correlation between parallel streams.

Statistic: the most lopsided count of agreements between the top (or lowest) bits of two streams,
at the same step or one step apart. Null law: binomial, times the number of pairs.
Limits: 64 steps; the first 128 streams.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, NotEnoughData, Outcome, Plot, Share
from rngbattery_builtin.tests.words import WordTest, percent

_MOST_STREAMS = 128
_MOST_PLOTTED = 40
_MIN_STEPS = 64

Summary = dict[str, tuple[int, np.ndarray]]  # Steps, and agreements minus disagreements.


class CrossCorrelation(WordTest):
    name = "cross_correlation"
    flaw = "columns"
    reads_values = True
    description = "agreement between the bits of parallel streams"
    endangers = "parallel simulations: the workers' results are not independent"
    tags = ("streams",)
    kinds = ("streams",)
    share = Share(first=16 * MIB, by_1gib=64 * MIB, piece=4 * MIB)

    def summarize(self, block: Block) -> Summary | None:
        streams = self.source.streams
        first = -block.start % streams
        steps = (len(block) - first) // streams
        if steps < 2:
            return None
        ends = {"high": block.uniforms > 0.5}
        if self.resolution.size % 2 == 0 and self.resolution.size > 2:
            ends["low"] = block.values % 2 == 1
        summary = {}
        for end, bits in ends.items():
            table = bits[first : first + steps * streams].reshape(steps, -1)[:, :_MOST_STREAMS]
            signs = 2 * table.astype(np.float32) - 1  # Exact: the sums stay below 2^24.
            summary[f"{end},lag 0"] = steps, np.triu(signs.T @ signs, 1).astype(np.int64)
            summary[f"{end},lag 1"] = steps - 1, (signs[1:].T @ signs[:-1]).astype(np.int64)
        return summary

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        if not summary or summary["high,lag 0"][0] < _MIN_STEPS:
            raise NotEnoughData(_MIN_STEPS * self.source.streams)
        return [_judge(label, steps, sums) for label, (steps, sums) in summary.items()]


def _judge(label: str, steps: int, sums: np.ndarray) -> Outcome:
    end, lag = label.split(",lag ")
    count = len(sums)
    rows, columns = np.triu_indices(count, 1 if lag == "0" else -count)
    worst = int(np.abs(sums[rows, columns]).argmax())
    one, other = rows[worst], columns[worst]
    agreed = (steps + int(sums[one, other])) // 2
    grid = (sums[:_MOST_PLOTTED, :_MOST_PLOTTED] / steps**0.5).round(1)
    return Outcome(
        label,
        sums[one, other] / steps**0.5,
        log10_p=pvalues.best_of(pvalues.binomial(agreed, steps, 0.5), rows.size),
        message=f"the {end} bit of stream {one} equals that of stream {other}"
        f"{' a step earlier' * (lag == '1')} {percent(agreed, steps)} of the time",
        plot=Plot("Excess agreement between streams", "stream", "stream", grid=grid),
        cause=2 if agreed in (0, steps) else 0,
    )
