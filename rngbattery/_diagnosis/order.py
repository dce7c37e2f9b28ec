"""A value depends on those before it. All is weighed against the data's own counts."""

import dataclasses
import functools
from collections.abc import Callable, Iterator

import numpy as np

from rngbattery._diagnosis import evidence
from rngbattery._diagnosis.data import Data, Symbols
from rngbattery._diagnosis.evidence import Explanation

_LAGS, _PERIODS = range(1, 9), range(2, 13)
_TRIES = 60
_SCREENED, _MOST_IMITATED = 2**15, 2**19

_Candidate = Callable[[Data], Explanation]


def explain(data: Data) -> Explanation | None:
    if not data.views:
        return evidence.simplest(_repeats(data, lag) for lag in _LAGS if 4 * lag <= data.count)
    changes = np.sign(np.diff(data.ranks))
    is_numeric = data.values.ndim == 1 and data.values.dtype.kind in "biuf" and not data.info.labels
    if is_numeric and changes.any() and (changes.min() >= 0 or changes.max() <= 0):
        message = f"the {data.noun}s are sorted"
        return Explanation("order", np.inf, message, control=lambda: data.values)
    head = data.part(slice(_SCREENED)) if data.count > _SCREENED else data
    candidates = list(_candidates(head))
    tried = [candidate(head) for candidate in candidates]
    if head is not data:  # Only the simplest and the most promising see all the data.
        best = np.argsort([-each.evidence for each in tried], kind="stable")[:3].tolist()
        simple = [tried.index(each) for each in [evidence.simplest(tried)] if each]
        tried = [candidates[index](data) for index in sorted({0, 1, *best, *simple})]
    found = evidence.simplest(tried)
    return found and dataclasses.replace(found, control=found.control or (lambda: data.values))


def _candidates(data: Data) -> Iterator[_Candidate]:
    """The simplest first."""

    def on_view(fit: Callable[[Data, Symbols, int], Explanation], index: int, n: int) -> _Candidate:
        return lambda data: fit(data, data.views[min(index, len(data.views) - 1)], n)

    if data.is_bytes:
        yield _switches
    for lag in sorted({*_LAGS, _likeliest_lag(data)}):
        if 4 * lag > data.count:
            break
        yield functools.partial(_repeats, lag=lag)
        kept = [i for i, v in enumerate(data.views) if lag == 1 or v.is_exact or v.size <= 8]
        yield from (on_view(_correlation, i, lag) for i in kept[:2] if data.views[i].is_ordered)
        if lag == 1 and data.size > 2:
            yield _steps
        yield from (on_view(_successors, index, lag) for index in kept)
    for index in range(min(len(data.views), 2)):
        yield from (on_view(_places, index, period) for period in _PERIODS)


def _likeliest_lag(data: Data) -> int:
    """At which values are most often equal."""
    ranks = data.ranks
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (4, ranks.max() + 1))[:, ranks]
    spectra = np.fft.rfft(signs - signs.mean(axis=1, keepdims=True), 2 * ranks.size)
    return int(np.fft.irfft((abs(spectra) ** 2).sum(axis=0))[1 : ranks.size // 4 + 2].argmax()) + 1


def _event(happened: np.ndarray, chance: float, lag: int) -> np.ndarray:
    """The scores of an event whose rate differs from `chance`."""
    rate = (happened.sum() + 0.5) / (happened.size + 1)
    scores = np.where(happened, np.log(rate / chance), np.log((1 - rate) / (1 - chance)))
    return np.pad(scores, (lag, 0))


def _earlier(lag: int) -> str:
    return "the one before" if lag == 1 else f"the one {lag:,} before"


def _repeats(data: Data, lag: int) -> Explanation:
    equal, counts = data.ranks[lag:] == data.ranks[:-lag], np.bincount(data.ranks)
    chance = max(float(counts @ (counts - 1.0)), 1) / data.count / (data.count - 1)
    seen, tries = int(equal.sum()), _TRIES if lag in _LAGS else data.count
    return Explanation(
        "order",
        evidence.of_share(seen, equal.size, chance, tries),
        f"a {data.noun} equalled {_earlier(lag)} "
        f"{evidence.usual(seen, max(chance, 1 / (data.size or np.inf)) * equal.size)}"
        + " with these counts"
        * bool(data.size and chance * data.size > 1.05),
        functools.partial(_event, equal, chance, lag),
        functools.partial(_imitation, data, data.views[0] if data.views else None, lag),
    )


def _correlation(data: Data, view: Symbols, lag: int) -> Explanation:
    heights = view.codes - view.codes.mean()
    heights /= max(heights.std(), 1e-9)
    r = float(np.clip(heights[lag:] @ heights[:-lag] / (data.count - lag), -0.999, 0.999))
    # Rare values have heavy tails, which would mislead a correlation.
    is_even = np.mean(heights**4) < 4
    way = "to be like" if r > 0 else "to lie on the other side from"
    return Explanation(
        "order",
        evidence.of_ratio(-data.count / 2 * np.log1p(-(r**2)), 1, _TRIES) if is_even else 0,
        f"a {data.noun} tends {way} {_earlier(lag)}, with a correlation of about {r:.1g}"
        if abs(r) < 0.9
        else f"a {data.noun} tends strongly {way} {_earlier(lag)}",
        lambda: np.pad(r * heights[lag:] * heights[:-lag] - r**2 / 2, (lag, 0)),
        functools.partial(_imitation, data, view, lag),
    )


def _steps(data: Data) -> Explanation:
    values = data.values.astype(np.uint64)
    steps = np.diff(values) + (values[1:] < values[:-1]) * np.uint64(data.size % 2**64)
    found, counts = np.unique(steps, return_counts=True)
    step, seen = int(found[counts.argmax()]), int(counts.max())
    # No step is likelier than a repeat, whatever the counts.
    shares = np.bincount(data.ranks) / data.count
    chance, size = float(shares @ shares), min(data.size, data.count)
    signed = step if 2 * step <= data.size else step - data.size
    what = f"a step of {signed:+,}" if data.info.as_written else "one and the same step"
    return Explanation(
        "order",
        evidence.of_share(seen, steps.size, chance, size) * (seen > chance * steps.size),
        f"{what}, around the range, led to the next {data.noun} {seen:,} times in {steps.size:,}",
        functools.partial(_event, steps == step, chance, 1),
        None if data.size > 256 else functools.partial(_imitation, data, data.views[0], 1),
    )


def _successors(data: Data, view: Symbols, lag: int) -> Explanation:
    pairs = view.codes[:-lag] * view.size + view.codes[lag:]
    table = np.bincount(pairs, minlength=view.size**2).reshape(view.size, -1)
    found, expected = evidence.of_table(table, _TRIES)
    first, second = cell = evidence.oddest(table, expected)
    after = "next" if lag == 1 else f"{lag:,} later"
    usual = evidence.usual(table[cell], expected[cell])
    return Explanation(
        "order",
        found,
        f"after {view.name(first)}, {view.name(second)} came {after} {usual}",
        lambda: np.pad(np.log(table.flat[pairs] / expected.flat[pairs]), (lag, 0)),
        functools.partial(_imitation, data, view, lag),
        view.is_detail,
    )


def _places(data: Data, view: Symbols, period: int) -> Explanation:
    cells = np.arange(data.count) % period * view.size + view.codes
    table = np.bincount(cells, minlength=period * view.size).reshape(period, -1)
    found, expected = evidence.of_table(table, _TRIES)
    place, code = cell = evidence.oddest(table, expected)
    is_column = data.width > 1 and data.width % period == 0
    where = f"at positions {place + 1}, {place + 1 + period} and so on"
    return Explanation(
        "uneven" if is_column else "order",
        found,
        f"{f'in column {place + 1}' if period == data.width else where}, {view.name(code)} came up "
        f"{evidence.usual(table[cell], expected[cell])}",
        lambda: np.log(table.flat[cells] / expected.flat[cells]),
        functools.partial(shuffled_within, data.values, np.arange(data.count) % period),
    )


def _switches(data: Data) -> Explanation:
    """Within each byte, where the order of bits does not matter."""
    octets = np.ascontiguousarray(data.values).view(np.uint8)
    bits = np.unpackbits(np.arange(256, dtype=np.uint8)).reshape(256, 8)
    counts, trials = np.bincount(octets, minlength=256), 7 * octets.size
    equal = bits[:, 1:] == bits[:, :-1]
    seen, ones = int(counts @ equal.sum(axis=1)), counts @ bits / octets.size
    chance = float(np.mean(ones[1:] * ones[:-1] + (1 - ones[1:]) * (1 - ones[:-1])))
    scores = 4 * (seen / trials - chance) * (equal.sum(axis=1) - 7 * (chance + seen / trials) / 2)
    # Whole bytes of zeros or of text are no dependence of bits, and would not fit one rate.
    weights = np.where(equal, seen / trials, 1 - seen / trials).prod(axis=1)
    weights *= np.where(bits, ones, 1 - ones).prod(axis=1) ** 0.5
    misfit = evidence.of_counts(counts, octets.size * weights / max(weights.sum(), 1e-300), 255)
    found = evidence.of_share(seen, trials, chance, _TRIES)
    return Explanation(
        "order",
        found * (misfit < found / 2),
        f"a bit equalled the one before it in its byte {evidence.percent(seen, trials, chance)} of "
        f"the time, not {chance:.0%}",
        lambda: scores[octets].reshape(data.count, -1).sum(axis=1),
        functools.partial(_imitation, data, None, 1),
    )


def shuffled_within(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    shuffled, chance = values.copy(), np.random.default_rng(0).random(len(values))
    shuffled[np.argsort(groups, kind="stable")] = values[np.lexsort((chance, groups))]
    return shuffled


def _imitation(data: Data, view: Symbols | None, lag: int) -> np.ndarray:
    """Values that follow each other as these do, and owe nothing to any others."""
    if view is None or not view.is_exact:
        distinct, firsts = np.unique(data.values, return_index=True)
        groups = np.zeros(firsts.size) if view is None else view.codes[firsts]
        return shuffled_within(distinct, groups)[np.searchsorted(distinct, data.values)]
    codes, count = view.codes, min(data.count, _MOST_IMITATED)
    pools = [np.roll(codes, -lag)[codes == code].tolist() for code in range(view.size)]
    made = codes[:lag].tolist()
    for chance in np.random.default_rng(0).random(count - lag).tolist():
        pool = pools[made[-lag]]
        made.append(pool[int(chance * len(pool))])
    return np.array(made, data.values.dtype)
