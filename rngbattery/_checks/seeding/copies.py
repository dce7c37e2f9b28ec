"""Stretches of draws that two calls share.

There is no law to give a p-value, so a shared stretch counts only as a proof: it must be a 32nd of
a call or more, and too varied for chance. That is judged by compression, of its draws and of the
steps between them, so a walk or a rare event does not pass for more than it holds.
"""

import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

_TELLING_BYTES = 96
_PARTS = 1, 4, 32
_SHORTEST = 32
_BASE = np.uint64(0x9E3779B97F4A7C15)
_INVERSE = np.uint64(pow(int(_BASE), -1, 2**64))


class Copy(NamedTuple):
    calls: tuple[int, int]  # Their indices, the lower one first.
    starts: tuple[int, int]
    length: int


def is_telling(labels: np.ndarray) -> bool:
    labels = labels[:8192].astype(np.int32)
    planes = (
        np.ascontiguousarray(x.view(np.uint8).reshape(-1, 4).T) for x in (labels, np.diff(labels))
    )
    return all(
        len(zlib.compress(plane.tobytes())) > _TELLING_BYTES + plane.size // 500 for plane in planes
    )


def equal_calls(calls: Sequence[np.ndarray]) -> Iterator[Copy]:
    """Each call that is a copy of an earlier one."""
    first: dict[bytes, int] = {}
    for index, labels in enumerate(calls):
        earlier = first.setdefault(labels.tobytes(), index)
        if earlier != index and is_telling(labels):
            yield Copy((earlier, index), (0, 0), len(labels))


def shared_stretch(calls: Sequence[np.ndarray], first: int, second: int) -> Copy | None:
    one, other = calls[first], calls[second]
    for parts in _PARTS:
        width = min(len(one), len(other)) // parts
        if width < _SHORTEST:
            break
        anchors, everywhere = _hashes(one, width)[::width], _hashes(other, width)
        places = np.flatnonzero(np.isin(everywhere, anchors))
        for place in np.sort(places[np.unique(everywhere[places], return_index=True)[1]]).tolist():
            start = int((anchors == everywhere[place]).argmax()) * width
            window = one[start : start + width]
            if np.array_equal(window, other[place : place + width]) and is_telling(window):
                before = _agreeing(one[:start][::-1], other[:place][::-1])
                length = before + _agreeing(one[start:], other[place:])
                return Copy((first, second), (start - before, place - before), length)
    return None


def _hashes(labels: np.ndarray, width: int) -> np.ndarray:
    """Of each window, as a polynomial modulo 2^64."""
    powers = np.cumprod(np.full(labels.size, _BASE))
    sums = np.append(np.uint64(0), np.cumsum((labels.astype(np.uint64) + np.uint64(1)) * powers))
    return (sums[width:] - sums[:-width]) * np.cumprod(np.full(sums.size - width, _INVERSE))


def _agreeing(one: np.ndarray, other: np.ndarray) -> int:
    count = min(one.size, other.size)
    return int(np.append(one[:count] != other[:count], True).argmax())
