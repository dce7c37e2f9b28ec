"""Draws that vary in length, such as lists of event times, each as one row of fixed features."""

import contextlib
import zlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rngbattery.plugin import Screened
from rngbattery_builtin.laws.labels import spelling

_OF_NUMBERS = (
    "an item picked at random",
    "the first item",
    "the last item",
    "the mean of the items",
    "the smallest item",
    "the largest item",
    "a step from one item to the next",
    "the smallest step",
    "the largest step",
)
_OF_LABELS = (*_OF_NUMBERS[:3], "a pair of neighbouring items")
_MOST_COORDINATES = 8

_Draws = Sequence[Any] | np.ndarray


def is_list(draw: object) -> bool:
    return isinstance(draw, list | tuple | set | frozenset) or getattr(draw, "ndim", 0) > 0


class Lists:
    """A row has a feature for each of `names`, and then a checksum if the draw may come again.

    It holds numbers, or text if the items are labels. A feature that a short draw lacks is NaN, or
    the empty string.
    """

    def __init__(self, item: tuple[int, ...] | None, discrete: bool) -> None:
        """`item` is the shape of an item, or None for labels."""
        self._item, self.discrete = item, discrete
        if item is None:
            features = list(_OF_LABELS)
        else:
            self._followed = min(int(np.prod(item)), _MOST_COORDINATES)
            endings = [f", in coordinate {k}" * bool(item) for k in range(self._followed)]
            features = [name + ending for ending in endings for name in _OF_NUMBERS]
        self.names = ["the length", *features]

    @classmethod
    def among(cls, draws: _Draws) -> "Lists | None":
        """None unless the draws are lists, and of several lengths."""
        if isinstance(draws, np.ndarray) and not draws.dtype.hasobject:
            return None
        if not all(map(is_list, draws)) or len(set(map(len, draws))) < 2:
            return None
        with contextlib.suppress(TypeError, ValueError):
            items = np.concatenate([_ordered(draw) for draw in draws if len(draw)])
            if items.dtype.kind in "biuf":
                return cls(items.shape[1:], bool((items == np.floor(items)).all()))
        return cls(None, True)

    def followed(self) -> dict[str, Callable[[np.ndarray], np.ndarray]]:
        """The features that the tests of dependence look at."""

        def content(rows: np.ndarray) -> np.ndarray:
            return rows[:, 2] if self._item is None else np.nan_to_num(rows[:, 2], nan=-np.inf)

        return {self.names[0]: lambda rows: rows[:, 0].astype(np.float64), self.names[2]: content}

    def screen(self, draws: _Draws) -> Screened:
        lists = [self._converted(draw) for draw in draws]
        unfit = np.array([each is None for each in lists], bool)
        lengths = np.array([0 if each is None else len(each) for each in lists], np.int64)
        held = [each for each in lists if each is not None and len(each)]
        # Keyed by the data, so that results repeat.
        picks = np.random.default_rng(zlib.crc32(lengths.tobytes())).random(len(held))
        what = "labels" if self._item is None else "vectors" if self._item else "numbers"
        faults = {f"are no list of {what} like the reference's": unfit}
        if self._item is None:
            return Screened(_of_labels(held, lengths, picks), faults)
        rows = np.full((len(lists), len(self.names) + self.discrete), np.nan)
        rows[:, 0] = lengths
        if self.discrete:
            rows[:, -1] = [0 if each is None else zlib.crc32(each + 0.0) for each in lists]
        if held:
            items = np.concatenate(held).reshape(lengths.sum(), -1).T[: self._followed]
            with np.errstate(all="ignore"):
                parts = [_of_numbers(column, lengths[lengths > 0], picks) for column in items]
            rows[lengths > 0, 1 : len(self.names)] = np.concatenate(parts).T
        return Screened(rows, faults)

    def _converted(self, draw: Any) -> Any:
        """None if it does not fit."""
        if not is_list(draw):
            return None
        if self._item is None:
            labels = list(map(spelling, draw))
            return sorted(labels) if isinstance(draw, set | frozenset) else labels
        with contextlib.suppress(TypeError, ValueError):
            items = np.ascontiguousarray(_ordered(draw), np.float64)
            if not len(items) or (items.shape[1:] == self._item and not np.isnan(items.min())):
                return items
        return None


def _ordered(draw: Any) -> np.ndarray:
    return np.asarray(sorted(draw) if isinstance(draw, set | frozenset) else draw)


def _of_numbers(items: np.ndarray, lengths: np.ndarray, picks: np.ndarray) -> list[np.ndarray]:
    """`items` are those of all draws in a row, and none of the draws is empty."""
    stops = np.cumsum(lengths)
    starts = stops - lengths
    steps = np.diff(items, append=np.nan)
    steps[stops - 1] = np.nan
    return [
        items[starts + (picks * lengths).astype(np.int64)],
        items[starts],
        items[stops - 1],
        np.add.reduceat(items, starts) / lengths,
        np.minimum.reduceat(items, starts),
        np.maximum.reduceat(items, starts),
        steps[starts + (picks * (lengths - 1)).astype(np.int64)],
        np.fmin.reduceat(steps, starts),
        np.fmax.reduceat(steps, starts),
    ]


def _of_labels(held: list[list[str]], lengths: np.ndarray, picks: np.ndarray) -> np.ndarray:
    def features(items: list[str], pick: float) -> list[str]:
        pair = items[int(pick * (len(items) - 1)) :][:2]
        checksum = zlib.crc32("\0".join(items).encode(errors="replace"))
        ends = items[0], items[-1], ", ".join(pair) * (len(pair) == 2)
        return [str(len(items)), items[int(pick * len(items))], *ends, str(checksum)]

    rows = map(features, held, picks.tolist())
    empty = ["0", *[""] * len(_OF_LABELS), "0"]
    return np.array([next(rows) if length else empty for length in lengths], str)
