"""The data as explanations see it: a few sequences of symbols, and words for them."""

import contextlib
import functools
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from rngbattery._model.source_info import SourceInfo

_MOST_EXACT, _PARTS, _MOST_COLUMNS = 256, 8, 4
_ONES = np.array([byte.bit_count() for byte in range(256)], np.uint8)


@dataclass(frozen=True)
class Symbols:
    """One symbol for each value. `spell(a, b)` names those from a up to b, as in "the value 6"."""

    codes: np.ndarray
    size: int
    spell: Callable[[int, int], str]
    chances: np.ndarray | None = None  # What the claim gives each, where that is known.
    is_ordered: bool = False
    is_exact: bool = False  # Each symbol is one value.
    is_detail: bool = False  # Some bits, which say little to whoever thinks in values.

    @functools.cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self.codes, minlength=self.size)

    def name(self, code: int) -> str:
        return self.spell(code, code + 1)


class Data:
    def __init__(self, values: np.ndarray, info: SourceInfo, in_bytes: bool, width: int) -> None:
        self.values, self.info, self.count = values, info, len(values)
        self.width = width  # The columns or streams that take turns.
        self.size = info.resolution.size if info.resolution else 0  # 0 under a law.
        self.is_bytes = self.size in (2**32, 2**64) and info.captured and info.as_written
        self.in_bytes, self.is_raw = in_bytes, in_bytes and info.captured
        self.noun = "draw" if not self.size else "word" if in_bytes and self.size > 256 else "value"

    @property
    def worth_explaining(self) -> int:
        """So many values. Whole words need fewer, since the tests can place a flaw in them."""
        are_words = self.size > 2**16 and self.size.bit_count() == 1 and self.info.as_written
        return 2**21 if not are_words else 2**16 if self.info.captured else 2**13

    def part(self, chosen: slice | np.ndarray) -> "Data":
        return Data(self.values[chosen], self.info, self.in_bytes, self.width)

    @functools.cached_property
    def ranks(self) -> np.ndarray:
        """Equal for equal draws, and in their order if they are numbers."""
        if 0 < self.size <= _MOST_EXACT:
            return self.values.astype(np.intp)
        if self.values.ndim == 1 and not self.values.dtype.hasobject:
            return np.unique(self.values, return_inverse=True)[1]
        seen: dict[str, int] = {}
        return np.array([seen.setdefault(repr(draw), len(seen)) for draw in self.values.tolist()])

    @functools.cached_property
    def views(self) -> list[Symbols]:
        """The plainest first."""
        return list(self._of_range() if self.size else self._of_draws())

    def _of_range(self) -> Iterator[Symbols]:
        size, values = self.size, self.values
        if size <= _MOST_EXACT:
            yield self.parts(size)
        if size > _PARTS and not self.info.labels:
            yield self.parts(_PARTS)
        if size > _MOST_EXACT:
            yield self.parts(64)
        if size > _MOST_EXACT and size % _PARTS == 0:
            yield _bits_of(values, 0, 3)
        bits = size.bit_length() - 1
        if size > _MOST_EXACT and size == 2**bits:
            yield from (_bits_of(values, low, 6) for low in range(0, bits - 6, 6))

    def parts(self, count: int) -> Symbols:
        edges = [-(-self.size * part // count) for part in range(count + 1)]
        if self.size % count:
            codes = np.searchsorted(np.array(edges[1:-1], self.values.dtype), self.values, "right")
        else:
            codes = (self.values // (self.size // count)).astype(np.intp)

        def spell(first: int, stop: int) -> str:
            if edges[stop] - edges[first] == 1:
                return f"the value {self.info.name_of(edges[first])}"
            if self.size > 2**16 or not self.info.as_written:
                return f"values from {first / count:.1%} to {stop / count:.1%} of the range"
            low, high = self.info.name_of(edges[first]), self.info.name_of(edges[stop] - 1)
            return f"the values from {low} to {high}"

        chances = np.array([(b - a) / self.size for a, b in itertools.pairwise(edges)])
        return Symbols(codes, count, spell, chances, not self.info.labels, count == self.size)

    def _of_draws(self) -> Iterator[Symbols]:
        rows = None
        if self.values.dtype.kind in "biufO" and not isinstance(self.values.flat[0], str):
            with contextlib.suppress(TypeError, ValueError, OverflowError):
                rows = self.values.astype(np.float64).reshape(self.count, -1)
        if rows is None or rows.shape[1] > 1:
            firsts = np.unique(self.ranks, return_index=True)[1]
            if 1 < firsts.size <= _MOST_EXACT:
                names = [f"the draw {str(draw)[:40]}" for draw in self.values[firsts].tolist()]
                yield Symbols(self.ranks, firsts.size, lambda code, _: names[code], is_exact=True)
        if rows is not None and rows.shape[1] == 1:
            yield _by_rank(rows[:, 0], "draws")
        elif rows is not None and rows.size:
            yield _by_rank(rows.max(axis=1), "draws with a largest number")
            yield _by_rank(rows.min(axis=1), "draws with a smallest number")
            for place, column in enumerate(rows.T[:_MOST_COLUMNS], 1):
                yield _by_rank(column, f"draws with number {place}")

    @functools.cached_property
    def ones(self) -> Symbols | None:
        """The count of ones in each word, where a small bias of every bit adds up."""
        bits = self.size.bit_length() - 1
        if bits < 8 or self.size != 2**bits:
            return None
        ones = _ONES[np.ascontiguousarray(self.values).view(np.uint8)].reshape(self.count, -1)
        chances = np.array([math.comb(bits, count) / self.size for count in range(bits + 1)])
        half = np.array([chances[: bits // 2 + 1].sum(), chances[bits // 2 + 1 :].sum()])
        names = [f"{self.noun}s with {way} ones than zeros" for way in ("no more", "more")]
        codes = (ones.sum(axis=1) > bits // 2).astype(np.intp)
        return Symbols(codes, 2, lambda code, _: names[code], half, is_detail=True)


def _bits_of(values: np.ndarray, low: int, width: int) -> Symbols:
    size = 2**width

    def spell(code: int, _: int) -> str:
        return f"the pattern {code:0{width}b} in bits {low + width - 1} to {low}"

    codes = (values >> low & size - 1).astype(np.intp)
    return Symbols(codes, size, spell, np.full(size, 1 / size), is_detail=True)


def _by_rank(numbers: np.ndarray, subject: str) -> Symbols:
    """Parts of about equal count. Each ends at a number that was drawn.

    They get no chances: the tests of a law tell what is uneven, and allow for rounding.
    """
    numbers = np.nan_to_num(numbers, nan=np.finfo(np.float64).max)
    tops = np.unique(np.quantile(numbers, np.arange(1, _PARTS + 1) / _PARTS, method="lower"))
    if tops.size < _PARTS and (distinct := np.unique(numbers)).size <= 2 * _PARTS:
        tops = distinct

    def spell(first: int, stop: int) -> str:
        above = [f"above {_short(tops[first - 1], numbers)}"] * (first > 0)
        up_to = [f"up to {_short(tops[stop - 1], numbers)}"] * (stop < tops.size or not first)
        return f"{subject} {' and '.join(above + up_to)}"

    return Symbols(np.searchsorted(tops, numbers), tops.size, spell, is_ordered=True)


def _short(edge: float, numbers: np.ndarray) -> str:
    """With as few digits as leave nearly all numbers on the side that they are on."""
    below = np.count_nonzero(numbers <= edge)
    for digits in range(6, 18):
        text = f"{edge:.{digits}g}"
        if abs(np.count_nonzero(numbers <= float(text)) - below) <= 1 + below // 10**4:
            break
    return text
