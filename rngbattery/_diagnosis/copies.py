"""Values, tokens or stretches come twice."""

import math

import numpy as np

from rngbattery._diagnosis import evidence
from rngbattery._diagnosis.data import Data
from rngbattery._diagnosis.evidence import Explanation

_MIXER = np.uint64(0x9E3779B97F4A7C15)
_MOST_BYTES = 2**18
_FEWEST_TOKENS, _NEAR, _MANY = 3, 8, 100


def explain(data: Data, known: Explanation | None) -> Explanation | None:
    """A copy must be more than the counts and the order, which is `known`, would give."""
    costs = _costs(data)
    found = [_cycle(data, costs)]
    near = _near_repeats(data)
    costs[near] = 0
    if known and known.scores:
        costs = np.maximum(costs - known.scores(), 0)
    if data.is_bytes and data.values.nbytes <= _MOST_BYTES:
        octets, step = np.ascontiguousarray(data.values).view(np.uint8), data.values.itemsize
        found.append(_stretches(data, octets, np.repeat(costs / step, step), "byte"))
    else:
        found.append(_stretches(data, data.ranks, costs, data.noun))
    found.append(_duplicates(data, near) if data.size > 256 else None)
    # Single words that come twice may be the parts of tokens or of a stretch, which say more.
    return next((each for each in found if each and each.evidence >= evidence.CONVINCING), None)


def _near_repeats(data: Data) -> np.ndarray:
    """Among many distinct values, one that comes again at once is a matter of order or columns."""
    near = np.zeros(data.count, bool)
    for lag in range(1, max(data.width, _NEAR) + 1) if data.ranks.max() > _MANY else ():
        near[lag:] |= data.ranks[lag:] == data.ranks[:-lag]
    return near


def _costs(data: Data) -> np.ndarray:
    """How surprising each value is, in nats, to whoever knows the counts."""
    if not data.size:
        return -np.log(np.bincount(data.ranks) / data.count)[data.ranks]
    costs = np.full(data.count, math.log(data.size))
    # Views that share no bits: all of a narrow value, or the top and the groups of six below it.
    for view in data.views[:1] if data.size <= 256 else [v for v in data.views if v.size == 64]:
        assert view.chances is not None
        costs -= np.log((view.counts + 1) / (data.count + view.size) / view.chances)[view.codes]
    return np.maximum(costs, 0)


def _earlier_copies(codes: np.ndarray, window: int) -> np.ndarray:
    """For each window, how far back the nearest equal one begins, or 0."""
    keys, length = (codes.astype(np.uint64) + np.uint64(1)) * _MIXER, 1
    while length < window:
        shift = min(length, window - length)
        keys = (keys[:-shift] ^ keys[:-shift] >> np.uint64(29)) * _MIXER + keys[shift:]
        length += shift
    # Only keys that come twice need the slow, stable sort.
    in_order, lags = np.sort(keys), np.zeros(keys.size, np.intp)
    twice = in_order[1:][in_order[1:] == in_order[:-1]]
    order = np.flatnonzero(np.isin(keys >> np.uint64(42), twice >> np.uint64(42), kind="table"))
    order = order[np.argsort(keys[order], kind="stable")]
    lags[order[1:]] = np.diff(order) * (keys[order[1:]] == keys[order[:-1]])
    return lags


def _window(costs: np.ndarray) -> int:
    """So long that chance seldom repeats one."""
    return math.ceil((2 * math.log(costs.size) + 4) / max(costs.mean(), 0.02))


def _cycle(data: Data, costs: np.ndarray) -> Explanation | None:
    window, ranks = max(min(_window(costs), data.count // 4), 1), data.ranks
    ends = np.flatnonzero(ranks[window - 1 : -1] == ranks[-1]) + window - 1
    for back in range(1, window):
        ends = ends[ranks[ends - back] == ranks[-1 - back]]
    period = data.count - 1 - int(ends[-1]) if ends.size else 0
    if period < 3 or 2 * period > data.count or (ranks[period:] != ranks[:-period]).any():
        return None
    if data.size and len({*np.diff(data.values[: period + 1].astype(object)) % data.size}) == 1:
        return None  # Counting round and round is a rule of order.
    message = f"the {data.noun}s start over after every {period:,}"
    return Explanation("copy", np.inf, message, control=lambda: data.values[:period])


def _stretches(data: Data, codes: np.ndarray, costs: np.ndarray, noun: str) -> Explanation | None:
    window, count = _window(costs), codes.size
    if 2 * window > count:
        return None
    lags = _earlier_copies(codes, window)
    lags[lags == 1] = 0  # A run of one value is no copy.
    edges = np.flatnonzero(np.diff(lags > 0, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2] + window - 1
    sums = np.append(0, np.cumsum(costs))
    gains = sums[stops] - sums[starts] - 2 * math.log(count)
    if not (gains > 0).any():
        return None
    starts, stops, gains = starts[gains > 0], stops[gains > 0], gains[gains > 0]
    if tokens := _tokens(codes, int(np.median(stops - starts)), starts, noun):
        return Explanation("copy", float(gains.sum()), tokens, is_complete=bool(data.size))
    start = int(starts[gains.argmax()])
    lag = int(lags[start])
    length = int(np.append(codes[start:] != codes[start - lag : -lag], True).argmax())
    message = (
        f"the {length:,} {noun}s from position {start - lag + 1:,} on come again {lag:,} later"
        + f", and {starts.size - 1:,} more stretches come twice" * (starts.size > 2)
    )
    step = count // data.count
    return Explanation(
        "copy",
        float(gains.sum()),
        message,
        control=lambda: data.values[np.pad(lags, (0, window - 1))[::step] == 0],
    )


def _tokens(codes: np.ndarray, typical: int, starts: np.ndarray, noun: str) -> str:
    """Many copies of one length, each in its own slot. Chance may add a value at either end."""
    for length in range(typical, max(typical - 3, 1), -1):
        if starts.size >= _FEWEST_TOKENS and np.mean(-starts % length <= 2) > 0.9:
            rows = codes[: codes.size // length * length].reshape(-1, length)
            if length > 3 and (found := _repeats(np.unique(rows, axis=0, return_counts=True)[1])):
                return f"of {len(rows):,} tokens of {length} {noun}s, {found}"
    return ""


def _duplicates(data: Data, near: np.ndarray) -> Explanation | None:
    counts = np.bincount(data.ranks)
    seen = data.count - counts.size - int(near.sum())
    due = data.count**2 / 2 * math.exp(-_costs(data).mean())
    if seen < 2 * due + 1:
        return None
    gain = seen * math.log(seen / due) - seen + due
    message = f"of {data.count:,} {data.noun}s, {_repeats(counts)}"
    firsts = np.sort(np.unique(data.ranks, return_index=True)[1])
    return Explanation("copy", gain, message, control=lambda: data.values[firsts], is_complete=True)


def _repeats(counts: np.ndarray) -> str:
    """The bits are those of an even choice among so few that as many pairs would be equal."""
    total, pairs = int(counts.sum()), counts @ (counts - 1.0)
    if not pairs:
        return ""
    bits = math.log2(total * (total - 1) / pairs)
    return f"{total - counts.size:,} had come before, as if each held only about {bits:.0f} bits"
