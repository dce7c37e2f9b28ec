"""The mean of the draws, or of each of their coordinates, and nothing else.

Statistic: the sums of y and of y^2, where y is a draw's excess over the claimed mean.
Null law: with a lower bound r below the mean, exp(t y / r - g(t) y^2 / r^2) has a mean of 1 or less
for each t in (0, 1), where g(t) = -ln(1 - t) - t (Fan, Grama and Liu, 2015). So has its product on
all draws, and its average over fixed values of t. One over that is a p-value for too high a mean
(Markov), under any law. An upper bound does the same for too low a mean. With both, Hoeffding's
bound by relative entropy is used too. Where a bound is missing, the farthest draw on either side
stands in for it.
Limits: the draws must be independent. Without both bounds it needs 100 draws, assumes that the
tails have been seen, and gives no verdict if a few draws make most of the variance.
"""

import math

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import Block, LawTest, Outcome, Plot, Series
from rngbattery_builtin.laws.with_mean import WithMean
from rngbattery_builtin.numerics.float_types import FLOAT32, declared_type
from rngbattery_builtin.tests.drawn_objects.words import amount, threshold_z, told_apart

_FEWEST, _FEWEST_UNBOUNDED = 10, 100
_STAKES = np.array([0.99, 0.9, 0.7, *2.0 ** -np.arange(1, 30)])[:, None]
_PENALTIES = -np.log1p(-_STAKES) - _STAKES
_FEWEST_WEIGHTY, _MOST_KURTOSIS = 100, 6
_PLOTTED = 500
_ASSUMPTION = "Without bounds on both sides, this assumes that no rare, far draws were missed."

# The draws; and for each coordinate the mean of y, the sums of the powers 2 to 4 about that mean,
# and the largest size of y.
_Summary = tuple[int, np.ndarray, np.ndarray, np.ndarray]


class Mean(LawTest[WithMean]):
    name = "law_mean"
    description = "the mean of the draws, or of each coordinate, against the claimed one"
    endangers = "any estimate that averages the draws: more of them do not remove a bias"
    laws = (WithMean,)
    last_look_only = True

    def summarize(self, block: Block) -> _Summary | None:
        if not len(excess := self.rows(block) - self.law.mean):
            return None
        with np.errstate(all="ignore"):
            mean = excess.mean(axis=0)
            squares = (centred := excess - mean) ** 2
            powers = [(squares * factor).sum(axis=0) for factor in (1, centred, squares)]
        return len(excess), mean, np.array(powers), abs(excess).max(axis=0)

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        count = earlier[0] + later[0]
        with np.errstate(all="ignore"):
            mean = earlier[1] + (later[1] - earlier[1]) * later[0] / count
            powers = _about(mean, earlier) + _about(mean, later)
        return count, mean, powers, np.maximum(earlier[3], later[3])

    def evaluate(self, summary: _Summary | None) -> Outcome:
        law = self.law
        bounded = np.isfinite(law.high - law.low)
        fewest = _FEWEST if bounded.all() else _FEWEST_UNBOUNDED
        if summary is None or summary[0] < fewest:
            return Outcome(needs=fewest, essential=True)
        count, excess, (squares, _, fourths), farthest = summary
        with np.errstate(all="ignore"):
            errors = np.sqrt(squares / count / (count - 1))
            # Rounding to a float type may move the mean by one step.
            step = min(declared_type(self.source).epsilon, FLOAT32.epsilon)
            slack = 4 * step * (abs(law.mean) + np.sqrt(squares / count))
            gap = np.nan_to_num(np.maximum(abs(excess) - slack, 0))
            behind = np.where(excess > 0, law.mean - law.low, law.high - law.mean)
            weighty = (squares / np.sqrt(fourths)) ** 2  # As many equal terms make the variance.
            is_light = (weighty >= _FEWEST_WEIGHTY) | (weighty * _MOST_KURTOSIS >= count)
            # Nothing but zeros is what a rare event gives.
            is_light |= (squares == 0) & ((excess == 0) | (excess != -law.mean))
            logs = _log_p(count, gap, squares, np.where(behind < np.inf, behind, farthest))
            by_entropy = _log_hoeffding(count, gap, behind, law.high - law.low)
        logs = np.where(bounded, np.minimum(logs, by_entropy), logs)
        logs = np.nan_to_num(np.where(is_light | (behind < np.inf), logs, 0), nan=0)
        worst = int(np.lexsort([-gap / (errors + 1e-300), logs])[0])
        log10_p = pvalues.best_of(logs[worst] / math.log(10), 4 * logs.size)
        if (heavy := ~(is_light | bounded)).any() and log10_p > -12:
            return Outcome(skipped=self._too_heavy(int(heavy.argmax()), squares), essential=True)

        def sensitivity(log10_threshold: float) -> str:
            z = threshold_z(log10_threshold - 2, logs.size)
            reach = np.where(bounded, law.high - law.low, farthest)
            bias = amount(float((z * errors + z**2 * reach / count / 2).max()))
            return f"Only the mean was checked. A bias of about {bias} shows in half of such runs."

        seen, claimed = told_apart(law.mean[worst] + excess[worst], law.mean[worst])
        return Outcome(
            statistic=law.mean[worst] + excess[worst],
            log10_p=log10_p,
            message=f"the mean{self._of(worst)} is {seen}, not {claimed} (its standard error is "
            f"{errors[worst]:.2g})",
            cause=1,
            note="" if bounded.all() else _ASSUMPTION,
            sensitivity=sensitivity,
            plot=_plot(law.mean, excess, errors, worst),
        )

    def _of(self, index: int) -> str:
        place = [int(i) for i in np.unravel_index(index, self.law.shape or (1,))]
        return f" of coordinate {place if place[1:] else place[0]}" * bool(self.law.shape)

    def _too_heavy(self, index: int, squares: np.ndarray) -> str:
        found = "the tails are heavy: a few draws make most of the variance"
        found = (
            found if squares[index] else "every draw is 0, as for a rare event: that hides the mean"
        )
        return f"{found}{self._of(index)}. Give both bounds, if there are any, or more draws"


def _about(mean: np.ndarray, summary: _Summary) -> np.ndarray:
    count, own, (second, third, fourth), _ = summary
    d = own - mean
    return np.array(
        [
            second + count * d**2,
            third + 3 * d * second + count * d**3,
            fourth + 4 * d * third + 6 * d**2 * second + count * d**4,
        ]
    )


def _log_p(count: int, gap: np.ndarray, squares: np.ndarray, reach: np.ndarray) -> np.ndarray:
    sums, squared = count * gap / reach, (squares + count * gap**2) / reach**2
    logs = math.log(_STAKES.size) - special.logsumexp(_STAKES * sums - _PENALTIES * squared, axis=0)
    return np.where(gap > 0, np.where(reach > 0, np.minimum(logs, 0), -np.inf), 0)


def _log_hoeffding(
    count: int, gap: np.ndarray, behind: np.ndarray, width: np.ndarray
) -> np.ndarray:
    claimed, seen = behind / width, np.minimum((behind + gap) / width, 1)
    return -count * (special.rel_entr(seen, claimed) + special.rel_entr(1 - seen, 1 - claimed))


def _plot(claimed: np.ndarray, excess: np.ndarray, errors: np.ndarray, worst: int) -> Plot:
    shown = np.arange(claimed.size)[max(worst - _PLOTTED // 2, 0) :][:_PLOTTED]
    across = np.repeat(shown, 2) + np.tile([-0.5, 0.5], shown.size)
    bands = [
        Series(label, across, np.repeat((claimed + 3 * side * errors)[shown], 2), "reference")
        for label, side in [("claimed, less 3 standard errors", -1), ("claimed, plus 3", 1)]
    ]
    seen = Series("seen", shown, (claimed + excess)[shown], "points")
    return Plot("The mean against the claim", "coordinate", "mean", [seen, *bands], always=True)
