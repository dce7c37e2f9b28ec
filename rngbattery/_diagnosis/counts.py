"""Some values are too common."""

from collections.abc import Iterator

import numpy as np

from rngbattery._diagnosis import evidence
from rngbattery._diagnosis.data import Data, Symbols
from rngbattery._diagnosis.evidence import Explanation

_FINEST = 2**16


def explain(data: Data) -> Explanation | None:
    return evidence.simplest(_candidates(data))


def _candidates(data: Data) -> Iterator[Explanation]:
    if data.ones is not None:
        yield _bits(data, data.ones)
    views = [view for view in data.views if view.chances is not None]
    if 256 < data.size <= _FINEST:
        views.insert(2, data.parts(data.size))
    yield from (_of_view(data, view, len(views)) for view in views)


def _shuffled(data: Data) -> np.ndarray:
    return np.random.default_rng(0).permutation(data.values)


def _of_view(data: Data, view: Symbols, tries: int) -> Explanation:
    assert view.chances is not None
    seen, expected = view.counts, data.count * view.chances
    (worst,) = evidence.oddest(seen, expected)
    found = evidence.of_share(seen[worst], data.count, view.chances[worst], view.size * tries)
    if data.count >= 2 * view.size:
        found = max(found, evidence.of_counts(seen, expected, view.size - 1, tries))
    usual = evidence.usual(seen[worst], expected[worst])
    return Explanation(
        "uneven",
        found,
        f"in {data.count:,} {data.noun}s, {view.name(worst)} came up {usual}",
        lambda: np.log(np.maximum(seen, 0.5) / expected)[view.codes],
        lambda: _shuffled(data),
        view.is_detail,
    )


def _bits(data: Data, heavy: Symbols) -> Explanation:
    total = data.count * (data.size.bit_length() - 1)
    ones = int(np.count_nonzero(np.unpackbits(np.ascontiguousarray(data.values).view(np.uint8))))
    return Explanation(
        "uneven",
        evidence.of_share(ones, total, 0.5, 2),
        f"{evidence.percent(ones, total, 0.5)} of the {total:,} bits are ones",
        _of_view(data, heavy, 1).scores,
        lambda: _shuffled(data),
    )
