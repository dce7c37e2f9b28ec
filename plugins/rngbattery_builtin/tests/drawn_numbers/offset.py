"""Whether a shift or a factor accounts for all that is wrong with the draws. It only words a
failure, and has no part in any p-value.
"""

import math

import numpy as np

from rngbattery_builtin.tests.drawn_numbers.cells import Cells

# Distances between CDFs, in units of 1 / sqrt(draws).
_FITS, _GROSS = 1.6, 5


def offset_in_words(cells: Cells, totals: np.ndarray) -> str:
    """Empty if neither fits. `totals` holds the number of draws before each cut."""
    edges, seen = cells.edges, totals[1:-1] / totals[-1]
    known = np.isfinite(cells.bounds)
    bounds, below = cells.bounds[known], cells.below[known]

    def distance(undone: np.ndarray) -> float:
        return math.sqrt(totals[-1]) * np.abs(np.interp(undone, bounds, below) - seen).max()

    body = (seen > 0.05) & (seen < 0.95)
    if not body.any() or cells.claim.atoms is not None or distance(edges) < _GROSS:
        return ""
    found, due = edges[body], np.interp(seen[body], below, bounds)
    shift = float(np.median(found - due))
    shift = round(shift) if cells.claim.discrete else shift
    fits = [(distance(edges - shift), f"{abs(shift):.3g} too {'high' if shift > 0 else 'low'}")]
    for origin, word in (
        () if cells.claim.discrete else ((0.0, "large"), (cells.centre, "widely spread"))
    ):
        with np.errstate(all="ignore"):
            factor = np.abs(found - origin).mean() / np.abs(due - origin).mean()
            fit = distance(origin + (edges - origin) / factor)
        if not 0 < factor < math.inf:
            continue
        digits = 2 - math.floor(math.log10(min(abs(factor - 1), 0.1) + 1e-12))
        fits.append((fit, f"{factor:.{digits}g} times as {word} as they should be"))
    best = min(fit for fit, _ in fits)
    return next(
        (f"the draws are {words}" for fit, words in fits if fit < min(_FITS, best + 0.3)), ""
    )
