"""The step from each value to the next: repeats, a favourite step, correlation and zigzags.

Statistics: the values that equal the one before; the commonest step, modulo the range; the
correlation of values 1 to 8 apart; and the turns from rising to falling or back.
Null law: steps modulo the range are independent and uniform, so their counts are binomial. A
correlation beyond r is a sum along a Markov chain of up to 32 levels beyond 0, and the turns are
such a sum too (`tails.chain_sum`). What uneven counts would give is not held against the order.
"""

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.values import tails
from rngbattery_builtin.tests.values.base import Finding, OrderTest, Sample, strongest, usual

_LEVELS = 32
_LAGS = np.arange(1, 9)


class Steps(OrderTest):
    name = "value_steps"
    description = "repeats, a favourite step, correlation and zigzags"
    endangers = "any use of successive values: each tells something of the next"
    alpha_share = 0.08

    def judge(self, sample: Sample) -> list[Outcome]:
        steps = [_repeats(sample)] + ([_favourite_step(sample)] if sample.size > 2 else [])
        shapes = [_correlation(sample)] + ([_turns(sample)] if sample.size > 2 else [])
        return [strongest("equal", steps), strongest("linear", shapes)]


def _repeats(sample: Sample) -> Finding:
    seen, trials = int(np.sum(sample.values[1:] == sample.values[:-1])), sample.count - 1
    too_few = pvalues.binomial_lower(seen, trials, 1 / sample.size)
    too_many = pvalues.binomial_upper(seen, trials, sample.chance_of_a_repeat)
    message = f"a value equalled the one before {usual(seen, trials / sample.size)}"
    return pvalues.two_sided(too_few, too_many), message


def _favourite_step(sample: Sample) -> Finding:
    earlier, later = sample.values[:-1].astype(np.uint64), sample.values[1:].astype(np.uint64)
    steps = later - earlier + (later < earlier) * np.uint64(sample.size % 2**64)
    found, counts = np.unique(steps, return_counts=True)
    step, seen = int(found[counts.argmax()]), int(counts.max())
    log10_p = pvalues.best_of(
        pvalues.binomial_upper(seen, steps.size, sample.chance_of_a_repeat), sample.size
    )
    step = step if 2 * step <= sample.size else step - sample.size
    what = (
        f"the same step ({step:+,}, around the range)" if sample.size <= 2**32 else "the same step"
    )
    return log10_p, f"{what} led to the next value {usual(seen, steps.size / sample.size)}"


def _correlation(sample: Sample) -> Finding:
    index, chances = sample.levels(_LEVELS)
    heights = np.arange(chances.size) - chances @ np.arange(chances.size)
    variance, scores = float(chances @ heights**2), heights[index]

    def correlation_of(x: np.ndarray, lag: int) -> float:
        earlier, later = x[:-lag], x[lag:]
        return 2 * (earlier @ later) / max(earlier @ earlier + later @ later, 1e-9)

    found = np.array(
        [
            [correlation_of(x, lag) for x in (scores, scores - scores.mean())]
            for lag in _LAGS.tolist()
        ]
    )
    judged = np.where(found[:, 0] > 0, found.min(axis=1).clip(0), found[:, 0])
    pairs = sample.count - _LAGS
    worst = int((judged**2 * pairs / 2 - np.log(_LAGS**2)).argmax())
    lag, steps, r, correlation = (
        int(_LAGS[worst]),
        int(pairs[worst]),
        judged[worst],
        found[worst, 1],
    )
    terms = np.outer(heights, heights) - r * (np.add.outer(heights**2, heights**2) / 2 - variance)
    moves = np.tile(chances, (chances.size, 1))
    log10_p = tails.chain_sum(r * steps * variance, steps * variance**2, steps, moves, terms, lag)
    which = "successive values" if lag == 1 else f"values {lag} apart"
    way = "to be alike" if r > 0 else "to lie on opposite sides"
    message = f"{which} tend {way}: their correlation is {correlation:.2f}"
    return pvalues.best_of(log10_p, lag**2 * np.sum(1 / _LAGS**2)), message


def _turns(sample: Sample) -> Finding:
    """A state is a level, and whether the last change was a rise."""
    index, chances = sample.levels(_LEVELS)
    changes = np.sign(np.diff(index))
    changes = changes[changes != 0]
    seen = int(np.sum(changes[1:] != changes[:-1]))
    levels, rose = np.divmod(np.arange(2 * chances.size), 2)
    rises = np.where(levels == levels[:, None], rose[:, None], levels > levels[:, None])
    moves, turns = chances[levels] * (rises == rose), rose != rose[:, None]
    rate = float(np.linalg.matrix_power(moves, 64)[0] @ (moves * turns).sum(axis=1))
    steps = sample.count - 1
    # The first change is no turn here, and may be one in the chain.
    excess = min(seen + 1 - steps * rate, 0) or max(seen - steps * rate, 0)
    shares = np.bincount(index) / sample.count
    if excess < 0:  # Uneven counts make ties, and so fewer turns.
        excess = min(excess + steps * max(shares @ shares - chances @ chances - 1 / steps, 0), 0)
    log10_p = tails.chain_sum(excess, 0.2 * steps, steps, moves, turns - rate)
    return (
        log10_p,
        f"the values turned from rising to falling, or back, {usual(seen, steps * rate)}",
    )
