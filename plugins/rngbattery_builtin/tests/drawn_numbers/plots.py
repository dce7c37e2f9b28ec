"""The draws against the claimed law: a histogram of the body, and both tails on a log scale."""

import numpy as np

from rngbattery.plugin import Plot, Series
from rngbattery_builtin.tests.drawn_numbers.cells import Cells

_BARS = 60
_TAIL_POINTS = 60


def histogram(cells: Cells, totals: np.ndarray, around: tuple[int, int] | None = None) -> Plot:
    """Of the law's body, or of the surroundings of the cells between two cuts."""
    if around is not None:
        width = around[1] - around[0]
        cuts = np.unique(np.clip(around[0] + width * np.arange(-20, 22), 0, cells.count))
    elif cells.count <= _BARS:
        cuts = np.arange(cells.count + 1)
    else:
        for outside in (0.001, 0.02):  # Heavy tails would leave the body one bar.
            ends = cells.bounds[cells.cuts_at(np.array([outside, 1 - outside]))[[1, -2]]]
            if ends[1] - ends[0] < 12 * cells.spread:
                break
        steps = np.linspace(0, 1, _BARS + 1)
        cuts = np.searchsorted(cells.bounds, ends[0] * (1 - steps) + ends[1] * steps)
        cuts = np.unique(np.clip([cuts[0] - 1, *cuts, cuts[-1] + 1], 0, cells.count))
    cuts = cuts[np.isfinite(cells.bounds[cuts])]
    bounds = cells.bounds[cuts]
    middles, widths = bounds[:-1] / 2 + bounds[1:] / 2, np.diff(bounds)
    if cells.claim.atoms is not None:
        middles, widths = cells.middles()[cuts[:-1]], np.ones(widths.size)
    with np.errstate(all="ignore"):
        seen = np.diff(totals[cuts]) / totals[-1] / widths
        claimed = cells.between(cuts[:-1], cuts[1:]).nominal / widths
    return Plot(
        "The draws against the claimed law",
        "value",
        "probability" if cells.claim.discrete else "density",
        [Series("draws", middles, seen, "bars"), Series("law", middles, claimed, "reference")],
    )


def tail_plot(cells: Cells, totals: np.ndarray) -> Plot:
    total = int(totals[-1])
    levels = np.geomspace(0.1 / total, 0.5, _TAIL_POINTS)
    cuts = cells.cuts_at(np.append(levels, 1 - levels))[1:-1]
    values, left = cells.bounds[cuts], cells.below[cuts] <= 0.5
    seen = np.where(left, totals[cuts], total - totals[cuts])
    expected = total * np.where(left, cells.below[cuts], cells.above[cuts])
    x_label = "value"
    if np.abs(values - cells.centre).max() > 100 * cells.spread:
        with np.errstate(over="ignore"):
            values = np.arcsinh((values - cells.centre) / cells.spread)
        x_label = "asinh((value - median) / interquartile range)"
    series = [
        Series("draws", values[seen > 0], seen[seen > 0], "points"),
        Series("law", values[expected > 0], expected[expected > 0], "reference"),
    ]
    return Plot(
        "The tails against the claimed law", x_label, "draws farther out", series, log_y=True
    )


def count_plot(title: str, seen: int, expected: float) -> Plot:
    """One count as a bar, against the level that is expected."""
    level = Series("expected", [-1, 1], [expected] * 2, "reference")
    return Plot(title, "", "draws", [Series("seen", [0], [seen], "bars"), level])
