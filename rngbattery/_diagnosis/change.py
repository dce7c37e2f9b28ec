"""The data changes along the way, has a bad stretch, or begins badly."""

import dataclasses
import math

import numpy as np
from scipy import special

from rngbattery._diagnosis import counts, evidence
from rngbattery._diagnosis.data import Data, Symbols
from rngbattery._diagnosis.evidence import Explanation
from rngbattery._model.report.diagnosis import Kind

_BINS, _PIECES = 256, 16
_LOCAL_SHARE, _LOCAL_LENGTH, _LOCAL_Z = 0.8, 0.55, 6.5
_LONGEST_START = 0.25


def explain(data: Data) -> Explanation | None:
    views = [view for view in (*data.views, data.ones) if view and view.size <= data.count / 4]
    return evidence.simplest(_of_view(data, view, len(views)) for view in views)


def localized(data: Data, found: Explanation) -> Explanation:
    """The same, unless one stretch holds nearly all of its evidence."""
    if found.scores is None:
        return found
    scores = found.scores()
    start, stop = evidence.best_stretch(scores - 1.25 * scores.mean())
    inside, part = scores[start:stop].sum(), (stop - start) / data.count
    spread = scores.std() * math.sqrt((stop - start) * (1 - part))
    is_local = inside > _LOCAL_SHARE * scores.sum() > 0 and part < _LOCAL_LENGTH
    if not (is_local and inside - part * scores.sum() > _LOCAL_Z * spread and stop - start > 3):
        return found
    start = max(start - 1, 0) if found.kind == "order" else start  # The first of a pair.
    message = f"{found.message}, mostly owing to {_where(data, start, stop)}"
    return _placed(data, start, stop, dataclasses.replace(found, message=message))


def _of_view(data: Data, view: Symbols, tries: int) -> Explanation:
    bins = min(_BINS if view.size <= 16 else _BINS // 8, data.count // 2)
    edges = -(-np.arange(1, bins) * data.count // bins)
    table = np.array([np.bincount(p, minlength=view.size) for p in np.split(view.codes, edges)])
    sums = np.vstack([np.zeros(view.size, int), table.cumsum(axis=0)])
    lengths = np.unique(np.geomspace(1, bins - 1, 16).astype(int))
    spans = [(0, stop) for stop in range(1, bins)]
    spans += [(a, a + n) for n in lengths for a in range(1, bins - n, max(n // 4, 1))]
    firsts, stops = np.array(spans).T
    best = int(_gains(sums[stops] - sums[firsts], view.counts).argmax())
    start, stop = (-(-int(edge) * data.count // bins) for edge in spans[best])
    inside = sums[spans[best][1]] - sums[spans[best][0]]
    if evidence.of_table(np.array([inside, view.counts - inside]))[0] < evidence.CONVINCING:
        return Explanation("change", 0, "")
    for _ in range(3):
        inside = np.bincount(view.codes[start:stop], minlength=view.size)
        shares = [(c + 0.2) / (c + 0.2).sum() for c in (inside, view.counts - inside)]
        found = evidence.best_stretch(np.log(shares[0] / shares[1])[view.codes])
        start, stop = found if 0 < found[1] - found[0] < data.count else (start, stop)
    start, stop = _snapped(view, start, stop)
    inside = np.bincount(view.codes[start:stop], minlength=view.size)
    weight = evidence.of_table(np.array([inside, view.counts - inside]), 8 * len(spans) * tries)[0]
    if weight >= evidence.CONVINCING:  # A drift, or several steps, has more than one stretch shows.
        pieces = np.add.reduceat(table, np.unique(np.arange(_PIECES) * bins // _PIECES))
        weight = max(weight, evidence.of_table(pieces, tries)[0])
    else:
        return Explanation("change", weight, "")
    if (start == 0 or stop == data.count) and _is_the_rest_odder(view, inside):
        start, stop = (stop, data.count) if start == 0 else (0, start)
        inside = view.counts - inside
    message = _contrast(data, view, inside, start, stop)
    changed = Explanation("change", weight, message, is_detail=view.is_detail)
    return _placed(data, start, stop, changed)


def _snapped(view: Symbols, start: int, stop: int) -> tuple[int, int]:
    """An edge moves to the end of the data, unless what lies beyond it plainly differs."""

    def gain(first: int, last: int) -> float:
        inside = np.bincount(view.codes[first:last], minlength=view.size)
        return float(_gains(inside[None], view.counts)[0])

    if gain(0, stop) > gain(start, stop) - 6 and stop < view.codes.size:
        start = 0
    if gain(start, view.codes.size) > gain(start, stop) - 6 and start:
        stop = view.codes.size
    return start, stop


def _gains(inside: np.ndarray, totals: np.ndarray) -> np.ndarray:
    expected = inside.sum(axis=1, keepdims=True) * totals / totals.sum()
    parts = special.kl_div(inside, expected) + special.kl_div(totals - inside, totals - expected)
    return parts.sum(axis=1)


def _is_the_rest_odder(view: Symbols, inside: np.ndarray) -> bool:
    rest = view.counts - inside
    if view.chances is None:
        return rest.sum() < inside.sum()
    odd = [special.kl_div(part, part.sum() * view.chances).sum() for part in (inside, rest)]
    return odd[1] > odd[0]


def _contrast(data: Data, view: Symbols, inside: np.ndarray, start: int, stop: int) -> str:
    """The one symbol, or the run of lowest or highest ones, that differs most."""
    sets = [(code, code + 1) for code in range(view.size)]
    if view.is_ordered:
        sets += [pair for cut in range(2, view.size - 1) for pair in ((0, cut), (cut, view.size))]
    length, rest = stop - start, data.count - (stop - start)

    def gain(pair: tuple[int, int]) -> tuple[float, bool]:
        seen, total = inside[slice(*pair)].sum(), view.counts[slice(*pair)].sum()
        found = _gains(np.array([[seen, length - seen]]), np.array([total, data.count - total]))
        return round(float(found[0]), 6), seen * data.count > total * length

    chosen = max(sets, key=gain)
    seen, total = inside[slice(*chosen)].sum(), view.counts[slice(*chosen)].sum()
    here = evidence.percent(seen, length, (total - seen) / rest)
    elsewhere = evidence.percent(total - seen, rest, seen / length)
    return (
        f"{_where(data, start, stop)} differs from the rest: there {view.spell(*chosen)} came up "
        f"{here} of the time, and elsewhere {elsewhere}"
    )


def _where(data: Data, start: int, stop: int) -> str:
    if start == 0:
        return f"the stretch of the first {stop:,} {data.noun}s"
    if stop == data.count:
        return f"the stretch from {data.noun} number {start + 1:,} on"
    return f"the stretch from {data.noun} number {start + 1:,} to {stop:,}"


def _placed(data: Data, start: int, stop: int, found: Explanation) -> Explanation:
    rest = data.part(np.r_[:start, stop : data.count])
    is_start = start <= stop // 8 and stop <= _LONGEST_START * data.count
    is_start = is_start and not counts.explain(rest)
    message = found.message
    if np.ptp(data.ranks[start:stop]) == 0 and data.size and data.info.as_written:
        value = data.info.name_of(int(data.values[start]))
        message = f"every {data.noun} is {value} in {_where(data, start, stop)}"
    kind: Kind = "start" if is_start else "change"
    return dataclasses.replace(
        found, kind=kind, message=message, scores=None, control=lambda: rest.values
    )
