"""Counts beside those expected, as a table and as a picture."""

from collections.abc import Callable

import numpy as np
from scipy import special

from rngbattery.plugin import Plot, Series, Table
from rngbattery_builtin.tests.words import about

MOST_LISTED = 40

_EXTREMES = 5
_MOST_BARS = 64
_TAIL = 0.025
_HUGE = 1e9  # From this variance on, a binomial count is normal.

Spell = Callable[[int], str]


def count_table(counts: np.ndarray, chances: np.ndarray, spell: Spell) -> Table:
    """All counts if they are few, else the most extreme. Intervals are Clopper and Pearson's."""
    total = int(counts.sum())
    shown, title = np.arange(counts.size), f"Counts in {total:,} values"
    if counts.size > MOST_LISTED:
        surprise = special.kl_div(counts, total * chances)
        shown = np.argsort(-surprise, kind="stable")[:_EXTREMES]
        title = f"The most extreme of {counts.size:,} counts in {total:,} values"
    rows = []
    for index in shown.tolist():
        count = int(counts[index])
        low, high = _interval(count, total)
        digits = min(max(1 - int(np.floor(np.log10(100 * (high - low)))), 1), 9)
        shares = [f"{share:.{digits}%}" for share in (count / total, low, high)]
        rows.append([spell(index), f"{count:,}", about(total * chances[index]), *shares])
    title += ", with a 95% interval for each true share"
    return Table(["value", "seen", "expected", "share", "from", "to"], rows, title=title)


def _interval(count: int, total: int) -> tuple[float, float]:
    rest = total - count
    if (variance := count * rest / total) > _HUGE:
        reach = -special.ndtri(_TAIL) * variance**0.5
        return (count - reach) / total, (count + reach) / total
    low = special.betaincinv(count, rest + 1, _TAIL) if count else 0.0
    return low, special.betaincinv(count + 1, rest, 1 - _TAIL) if rest else 1.0


def count_plot(counts: np.ndarray, chances: np.ndarray, spell: Spell) -> Plot:
    """Neighbours share a bar if they are many. The band is three standard deviations wide."""
    starts = np.arange(0, counts.size, -(-counts.size // _MOST_BARS))
    total, shares = float(counts.sum()), np.add.reduceat(chances, starts).clip(0, 1)
    reach = 3 * np.sqrt(total * shares * (1 - shares))
    x = np.arange(starts.size)
    steps = np.repeat(np.arange(starts.size + 1) - 0.5, 2)[1:-1]
    series = [
        Series("seen", x, np.add.reduceat(counts, starts), "bars"),
        Series(
            "chance seldom leaves this band", steps, (total * shares + reach).repeat(2), "reference"
        ),
        Series("", steps, (total * shares - reach).clip(0).repeat(2), "reference"),
    ]
    label = "value" if starts.size == counts.size else "values, from the one named"
    names = [spell(start) for start in starts.tolist()]
    return Plot("How often each value came", label, "count", series, always=True, x_names=names)
