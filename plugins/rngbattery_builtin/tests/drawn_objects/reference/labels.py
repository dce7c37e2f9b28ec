"""Two samples of labels, or of values taken whole: each one's count, and which ones repeat."""

from collections.abc import Callable

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Outcome
from rngbattery_builtin.tests.drawn_objects.reference.pooled import Cells, one_sided_groups
from rngbattery_builtin.tests.drawn_objects.reference.wording import in_both
from rngbattery_builtin.tests.drawn_objects.words import amount, bars


def compare_labels(keys: np.ndarray, size: int, spell: Callable[[int], str]) -> list[Outcome]:
    """`keys` stand for the pooled draws, those under test first. `spell` names a pooled draw."""
    order = np.argsort(keys)
    starts = np.flatnonzero(np.append(True, np.diff(keys[order]) != 0))
    pooled = np.diff(starts, append=keys.size)
    commonest = np.argsort(-pooled, kind="stable")
    cells = Cells(
        np.add.reduceat(order < size, starts, dtype=np.int64)[commonest], pooled[commonest]
    )
    examples, other = order[starts[commonest]], keys.size - size

    # Single draws say nothing one by one, so they make one cell.
    shared = min(int(np.count_nonzero(pooled > 1)) + 1, pooled.size)
    common = Cells(*(np.add.reduceat(counts, np.arange(shared)) for counts in cells))
    of_window, start, stop = common.worst_window()
    seen = int(common.own[start:stop].sum())
    rest = int(common.pooled[start:stop].sum()) - seen
    if stop - start == 1 and cells.pooled[start] > 1:
        label = spell(examples[start])
        message = in_both(seen, size, rest, other, f"are {label}")
        message = message if seen else f"{label} is never drawn: {message}"
    else:
        least, most = cells.pooled[stop - 1], cells.pooled[start]
        times = f"{least:,} to {most:,} times" if least < most else f"{most:,} times"
        times = "once" if most == 1 else times
        what = f"are values that come {times} in both samples together"
        message = in_both(seen, size, rest, other, f"{what}, such as {spell(examples[start])}")
    fit = common.joined(2**14).fit()
    expected = common.pooled * size / keys.size
    plot = bars(
        "How often each value comes",
        "commonest first",
        common.own,
        expected,
        lambda i: spell(examples[i]),
    )
    log10_p = pvalues.best_of(min(of_window, fit.log10_p if fit else 0), 2)
    counts = Outcome("counts", seen, None, log10_p, message, plot=plot, cause=int(not seen))
    return [counts, compare_repeats(cells)]


def compare_repeats(cells: Cells) -> Outcome:
    log10_p, seen, mean, side = one_sided_groups(cells)
    where = [
        "among the draws but never come in the reference",
        "in the reference but are never drawn",
    ]
    message = f"{seen:,} values repeat {where[side]}, where chance gives {amount(mean)}"
    return Outcome("repeats", seen, log10_p=log10_p, message=message)
