"""Draws that equal the one a fixed distance before, as when workers share one state.

Statistic: in the first 65,536 draws of each block, the number that equal the one L before, at the
lag L where a random signature of the values correlates most.
Null law: whatever came before, a draw equals a given one with at most the probability p of the
likeliest value, so the count is below a binomial, times the number of lags. p is bounded from the
block's own counts, which fails once in 1e30, so the test holds under any law and rounding.
Limits: lags up to 32,768. Longer repeats are left to `dist_cycles`.
"""

import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, NotEnoughData, Outcome
from rngbattery_builtin.tests.drawn_numbers.base import COSTLY_SHARE, MIN_DRAWS, DependenceTest
from rngbattery_builtin.tests.drawn_numbers.plots import count_plot

_HEAD = 2**16
_FLOOR = -30  # The log10 of how often the bound on p fails.
_ADVICE = (
    "Workers that were forked, or seeded alike, repeat each other: "
    "give each its own stream, as from numpy.random.SeedSequence.spawn."
)

# The blocks; and of the most telling one: log10 p, minus its draws, lag, matches, copies, and p.
_Finding = tuple[float, int, int, int, int, float]
_Summary = tuple[int, _Finding]


class Copies(DependenceTest):
    name = "dist_copies"
    flaw = "copy"
    description = "batches of draws that come several times, as from forked workers"
    endangers = "error bars: the sample holds fewer independent draws than it seems to"
    share = COSTLY_SHARE

    def summarize(self, block: Block) -> _Summary | None:
        _, labels, counts = np.unique(block.values[:_HEAD], return_inverse=True, return_counts=True)
        size = labels.size
        if size < MIN_DRAWS:
            return None
        lag = likeliest_lag(labels)
        equal = labels[lag:] == labels[:-lag]
        # Chernoff's bound on how far the likeliest value's count can fall short of its mean.
        margin = math.sqrt(-2 * _FLOOR * math.log(10))
        likeliest = min((math.sqrt(counts.max()) + margin) ** 2 / size, 1)
        log10_p = pvalues.binomial_upper(int(equal.sum()), equal.size, likeliest)
        log10_p = max(pvalues.best_of(log10_p, size // 2), _FLOOR + 1)
        chance = float(counts @ (counts - 1.0)) / size / (size - 1)
        return 1, (log10_p, -equal.size, lag, int(equal.sum()), _copies(equal, lag, chance), chance)

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        return earlier[0] + later[0], min(earlier[1], later[1], key=tuple)

    def evaluate(self, summary: _Summary | None) -> Outcome:
        if summary is None:
            raise NotEnoughData(MIN_DRAWS)
        blocks, (log10_p, minus_pairs, lag, matches, copies, chance) = summary
        share = matches / -minus_pairs
        found = (
            f"{share:.1%} of draws equal the one {lag:,} before, where chance gives {chance:.1%}"
        )
        if share == 1 and lag > 1:
            found = f"the draws start over after every {lag:,}"
        elif copies:
            found = every_batch(lag, copies)
        return Outcome(
            statistic=share,
            log10_p=pvalues.best_of(log10_p, blocks),
            message=found,
            cause=3 if copies or share == 1 else int(lag > 1),
            advice=_ADVICE if copies else "",
            plot=count_plot(
                f"Draws that equal the one {lag:,} before", matches, -minus_pairs * chance
            ),
        )


def likeliest_lag(labels: np.ndarray) -> int:
    """Up to half their number, where a random signature of the labels correlates most."""
    from scipy import fft

    signature = np.random.default_rng(0).standard_normal(labels.max() + 1, np.float32)[labels]
    length = fft.next_fast_len(labels.size + labels.size // 2, real=True)
    spectrum = fft.rfft(signature - signature.mean(), length)
    return 1 + int(fft.irfft(np.abs(spectrum) ** 2, length)[1 : labels.size // 2 + 1].argmax())


def every_batch(size: int, copies: int) -> str:
    times = "twice" if copies == 2 else f"{copies:,} times"
    return f"every {'draw' if size == 1 else f'batch of {size:,}'} comes {times}"


def _copies(equal: np.ndarray, lag: int, chance: float) -> int:
    """How often each batch of `lag` draws comes in a row, or 0 if there is no such rule."""
    if equal.all():
        return 0
    estimate = (1 - chance) / (1 - equal.mean())
    for copies in range(max(round(0.8 * estimate), 2), min(round(1.25 * estimate), 1024) + 2):
        period = copies * lag
        rounds = equal[: equal.size - equal.size % period].reshape(-1, period)
        if len(rounds) > 1 and rounds.all(axis=0).sum() >= period - lag:
            return copies
    return 0
