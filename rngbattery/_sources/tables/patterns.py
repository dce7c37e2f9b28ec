"""Patterns that the first cells of columns show beyond chance."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

_ENOUGH_ROWS = 20
_DISTINCT_Z = 6.5


def is_ordered(numbers: np.ndarray) -> bool:
    """Whether the numbers keep rising or falling. A counter may wrap, and a clock be reset."""
    numbers = numbers[np.isfinite(numbers)]
    steps = np.diff(numbers)
    rises, falls = int(np.sum(steps > 0)), int(np.sum(steps < 0))
    if len(steps) >= 5 and numbers[0] in (0, 1) and np.all(steps == 1):
        return True
    in_blocks = len(steps) >= 2 * _ENOUGH_ROWS and rises >= 2 and not falls
    return in_blocks or (rises + falls >= 12 and min(rises, falls) <= (rises + falls) // 13)


def is_steady(numbers: np.ndarray) -> bool:
    """Whether most steps are about the same, as a counter's are, unlike those of sorted draws."""
    steps = np.diff(numbers[np.isfinite(numbers)])
    usual = np.median(steps) if len(steps) else 0
    return bool(usual and np.mean(abs(steps / usual - 1) <= 0.5) >= 0.65)


def never_falls(numbers: np.ndarray) -> bool:
    """Weak evidence, for a short column whose name already says that it is a counter."""
    return len(numbers) > 1 and numbers[0] < numbers[-1] and bool(np.all(np.diff(numbers) >= 0))


def is_cyclic(cells: Sequence[str]) -> bool:
    """Whether each cell follows from the one before, as in 1, 2, 3, 1, 2, 3."""
    cells = cells[1:-1]  # The first and the last line may be cut.
    kinds = len(set(cells[:-1]))
    return (
        1 < kinds <= len(cells) - 2 * _ENOUGH_ROWS and len(set(itertools.pairwise(cells))) == kinds
    )


def seldom_changes(cells: Sequence[str]) -> bool:
    """Whether the cells come in long runs, or in runs that never return."""
    runs = 1 + sum(a != b for a, b in itertools.pairwise(cells))
    return runs <= 1 + len(cells) / 10 or 8 < runs == len(set(cells))


def plainly_differ(columns: Sequence[tuple[Sequence[str], np.ndarray]]) -> bool:
    """Whether columns, as their cells and their numbers, are different things or copies of one."""
    rows = min(len(cells) for cells, _ in columns)
    if all(len(set(cells)) == 1 or is_cyclic(cells) or is_ordered(n) for cells, n in columns):
        return False  # A stuck source, in rows.
    if len({len(numbers) > 0 for _, numbers in columns}) > 1:
        return True
    if rows < _ENOUGH_ROWS:
        return False
    if len({tuple(cells[:rows]) for cells, _ in columns}) == 1:
        return True
    if not len(columns[0][1]):
        return not set(columns[0][0]) & set(columns[-1][0]) and len(set(columns[0][0])) < rows / 3
    table = np.array([numbers[:rows] for _, numbers in columns])
    whole = np.all(table == np.floor(table), axis=1, where=np.isfinite(table))
    return whole.any() != whole.all() or _differ_in_rank(table) or _differ_in_rank(abs(table))


def _differ_in_rank(table: np.ndarray) -> bool:
    _, inverse, counts = np.unique(table, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - counts / 2)[inverse].reshape(table.shape)
    spread = ranks.std() * math.sqrt((1 - 1 / len(table)) / table.shape[1])
    # The normal law is a poor guide for rare values, so the difference must also be large.
    least = max(_DISTINCT_Z * spread, table.size / 50)
    return bool(abs(ranks.mean(axis=1) - ranks.mean()).max() > least)


def without_replacement(columns: Sequence[np.ndarray]) -> tuple[str, float] | None:
    """If no row repeats an integer: the law of such rows, and the chance of that in plain draws."""
    rows = min(map(len, columns), default=0)
    if len(columns) < 2 or not rows:
        return None
    table = np.column_stack([numbers[:rows] for numbers in columns])
    table = np.unique(table[np.isfinite(table).all(axis=1)], axis=0)  # A repeated row adds nothing.
    if not len(table) or np.any(table != np.floor(table)) or not np.diff(np.sort(table)).all():
        return None
    start, count, size = int(table.min()), len(columns), int(table.max() - table.min()) + 1
    log_chance = sum(math.log1p(-taken / size) for taken in range(count))
    if np.all(np.diff(table) > 0):  # Lotteries are often given in order.
        log_chance -= math.lgamma(count + 1)
    chance = math.exp(len(table) * log_chance)
    # Where no value comes twice in the whole table, it is a counter and the rows mean nothing.
    if chance > 0.05 or not size / 2 <= len(np.unique(table)) < table.size / 1.5:
        return None
    law = f"permutations:n={size}" if count == size else f"subsets:n={size},k={count}"
    return law + (f",start={start}" if start else ""), chance
