"""How explanations are weighed. Evidence is -ln p, and near the likelihood that a model gains."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery._model.report.diagnosis import Kind

CONVINCING = 12.0  # After allowing for all that an explanation tried.
ALMOST = 0.7  # A simpler account that has this part of the best one's evidence is preferred.

_THICK = 50


@dataclass(frozen=True)
class Explanation:
    kind: Kind
    evidence: float
    message: str
    # What each value adds to the evidence, which shows whether the flaw is everywhere.
    scores: Callable[[], np.ndarray] | None = None
    # Values that have this flaw and no other, or the data without the flawed part.
    control: Callable[[], np.ndarray] | None = None
    is_detail: bool = False  # It speaks of bits, as a test could do better.
    is_complete: bool = False  # No test could say more.


def of_counts(seen: np.ndarray, expected: np.ndarray, df: int, tries: float = 1) -> float:
    """The smaller of two statistics, since each overstates the evidence of some thin tables."""
    ratio = 2 * special.kl_div(seen, expected).sum()
    pearson = np.sum((seen - expected) ** 2 / np.maximum(expected, 1e-300))
    is_thick = expected[expected > 0].min(initial=np.inf) >= _THICK
    return of_ratio((ratio if is_thick else min(ratio, pearson)) / 2, df, tries)


def of_ratio(gain: float, df: int, tries: float = 1) -> float:
    return -math.log(10) * pvalues.chi_squared_upper(2 * gain, max(df, 1)) - math.log(tries)


def of_share(seen: int, trials: int, chance: float, tries: float = 1) -> float:
    if not 0 < chance < 1:
        return 0.0
    return -math.log(10) * pvalues.binomial(seen, trials, chance) - math.log(tries)


def of_table(table: np.ndarray, tries: float = 1) -> tuple[float, np.ndarray]:
    """Against independence of rows and columns. Also the counts that it expects."""
    rows, columns = table.sum(axis=1), table.sum(axis=0)
    expected = np.outer(rows, columns) / max(table.sum(), 1)
    df = int((np.count_nonzero(rows) - 1) * (np.count_nonzero(columns) - 1))
    if table.sum() < 2 * df:
        return 0.0, expected
    # Williams's correction, for thin cells.
    return of_counts(table, expected, df, tries) / (1 + df / max(table.sum(), 1)), expected


def oddest(seen: np.ndarray, expected: np.ndarray) -> tuple[int, ...]:
    worst = special.kl_div(seen, expected).argmax()
    return tuple(map(int, np.unravel_index(worst, seen.shape)))


def simplest(explanations: Iterable[Explanation]) -> Explanation | None:
    """They come in the order of their simplicity."""
    found = [each for each in explanations if each.evidence >= CONVINCING]
    best = max((each.evidence for each in found), default=0)
    return next((each for each in found if each.evidence >= ALMOST * best), None)


def best_stretch(scores: np.ndarray) -> tuple[int, int]:
    """The stretch with the largest sum."""
    sums = np.append(0, np.cumsum(scores))
    stop = int((sums - np.minimum.accumulate(sums)).argmax())
    return int(sums[: stop + 1].argmin()), stop


def percent(count: float, total: float, beside: float | None = None) -> str:
    """Never rounded to none, to all, or to the share that it stands beside."""
    share = count / max(total, 1)
    gaps = [gap for other in (0, 1, beside) if other is not None and (gap := abs(share - other))]
    return f"{share:.{min(max(-math.floor(math.log10(min(gaps) * 100)) + 1, 0), 6)}%}"


def usual(seen: int, expected: float) -> str:
    times = "once" if seen == 1 else f"{seen:,} times"
    due = f"{expected:,.0f}" if expected >= 100 else f"{expected:.3g}"
    return f"{times}, where {due} would be usual"
