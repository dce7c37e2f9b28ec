"""Collisions and birthday spacings among overlapping tuples from the whole run.

A tuple is 64 bits, taken from the high or low end of successive words. Only tuples that begin with
k zero bits are kept, and k rises with the run to keep a few million. Two equal tuples are kept
together or not at all, so n tuples give the power of n x kept pairs, which grows with every byte.
Statistics: the collisions in the first w bits, at the worst w up to 64; and the repeated spacings.
Null law: the search resumes after the end of each tuple that it stops at, so those kept are
independent and uniform; see `collision_law`. Limits: 256 KiB. A state of up to about 44 bits shows
by 1 GiB, and of 53 bits in the deep suite. A 64-bit generator that never repeats a word does not.
"""

from typing import NamedTuple

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import Block, Outcome, SourceInfo, kernel, popcount, trailing_zeros
from rngbattery_builtin.tests.collision_law import (
    collisions_log10_p,
    expected_collisions,
    expected_repeated_spacings,
    poisson_two_sided,
)
from rngbattery_builtin.tests.flags import eight_bytes, zero_flags
from rngbattery_builtin.tests.sorting import count_repeats, sort_keys
from rngbattery_builtin.tests.words import ENDS, LongRunTest, about

_MIN_TUPLES = 256

# By label: the zero bits that tuples begin with, and the tuples, in pieces of falling size.
Summary = dict[str, tuple[int, tuple[np.ndarray, ...]]]


class _View(NamedTuple):
    bits: int  # Of a word.
    end: str
    width: int  # The bits taken from each word.
    fewest_zeros: int
    kept: int

    @property
    def label(self) -> str:
        return f"{self.end} {self.width} of {self.bits}"


@kernel
def _keep_tuples(
    data: np.ndarray,
    flags: np.ndarray,
    size: int,
    shift: int,
    width: int,
    zeros: int,
    tuples: np.ndarray,
) -> int:
    """`data` is the bytes of words of `size` bytes. `flags` marks the first zero bits."""
    span, free, count = -(-64 // width), 0, 0
    for group in range(flags.size - 1):
        starts = flags[group]
        for step in range(1, zeros // width):
            starts &= flags[group] >> np.uint64(step) | flags[group + 1] << np.uint64(64 - step)
        while starts != np.uint64(0) and count < tuples.size:
            start = 64 * group + trailing_zeros(starts)
            starts &= starts - np.uint64(1)
            if start < free:
                continue
            free, key = start + span, np.uint64(0)
            for i in range(span):
                word = eight_bytes(data, (start + i) * size)
                key |= word >> np.uint64(shift) << np.uint64(64 - width) >> np.uint64(i * width)
            tuples[count] = key
            count += int(key >> np.uint64(64 - zeros) == np.uint64(0))
    return count


@kernel
def _compare_neighbours(ordered: np.ndarray, differing: np.ndarray) -> None:
    """Count neighbours by the length of their xor, and replace the tuples by their spacings."""
    for i in range(ordered.size - 1):
        below = ordered[i] ^ ordered[i + 1]
        for step in 1, 2, 4, 8, 16, 32:
            below |= below >> np.uint64(step)
        differing[popcount(below)] += 1
        ordered[i] = ordered[i + 1] - ordered[i]


class SortedTuples(LongRunTest[Summary]):
    name = "sorted_tuples"
    description = "collisions and repeated spacings among 64-bit tuples from the whole run"
    endangers = "random identifiers, hashing and work on the fine geometry of many points"
    tags = ("classic", "repeats")

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        own, is_bytes = self.resolution.word_bits, self.is_byte_input
        whole = _View(32, "high", 32, 8, 2**20) if is_bytes else _View(own, "high", own, 8, 2**20)
        views = [whole, _View(own, "low", 4, 8, 2**19)]
        views += [_View(16, "low", 8, 10, 2**19)] if is_bytes else []
        if self.thorough:
            views += [_View(own, end, w, 8, 0) for end in ENDS for w in (2, 8, 16)]
            if is_bytes:
                views += [_View(16, "high", 8, 10, 0), _View(16, "low", 4, 10, 0)]
                views += [_View(64, "high", 64, 8, 0), _View(64, "high", 32, 8, 0)]
            views = [view._replace(kept=2**24 if view == whole else 2**22) for view in views]
        self._views = {view.label: view for view in views}

    def summarize(self, block: Block) -> Summary | None:
        if self.is_early(block):
            return None
        return {label: self._sample(block, view) for label, view in self._views.items()}

    def _sample(self, block: Block, view: _View) -> tuple[int, tuple[np.ndarray, ...]]:
        words, seen = block.words, (block.start + len(block)) // self.resolution.values_per_word
        if view.bits != block.bits:
            words = words[: words.size & -2].view(f"u{view.bits // 8}")
            seen = seen * block.bits // view.bits
        zeros = max(view.fewest_zeros, (max(seen - 1, 0) // view.kept).bit_length())
        shift, first = view.bits - view.width if view.end == "high" else 0, min(zeros, view.width)
        flags = zero_flags(words, shift + view.width - first, first)
        tuples = np.empty(2 * (words.size >> zeros) + 64, np.uint64)  # A stuck source fills it.
        data, size = words.view(np.uint8), words.itemsize
        count = _keep_tuples(data, flags, size, shift, view.width, zeros, tuples)
        return zeros, (tuples[:count].copy(),)

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        merged = {}
        for label, (zeros, new) in later.items():
            before, old = earlier[label]
            pieces = [p if before == zeros else p[p < 2 ** (64 - zeros)] for p in old] + list(new)
            # Joining only pieces of like size spares copying everything at each merge.
            while len(pieces) > 1 and pieces[-2].size <= 4 * pieces[-1].size:
                pieces[-2:] = [np.concatenate(pieces[-2:])]
            merged[label] = zeros, tuple(pieces)
        return merged

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        if summary is None:
            return [Outcome(needs=self.min_values)]
        return [
            outcome
            for label, (zeros, pieces) in summary.items()
            for outcome in self._judge(self._views[label], zeros, np.concatenate(pieces))
        ]

    def _judge(self, view: _View, zeros: int, tuples: np.ndarray) -> list[Outcome]:
        count, differing = tuples.size, np.zeros(65, np.int64)
        labels = f"{view.label},collisions", f"{view.label},spacings"
        if count < _MIN_TUPLES:
            return [Outcome(label, log10_p=0.0, message="too few tuples") for label in labels]
        sort_keys(tuples)
        _compare_neighbours(tuples, differing)
        part = "" if view.width == view.bits else f"the {view.end} {view.width} bits of "
        sample = f"{count:,} sampled tuples of {part}successive words{self.remark(view.bits)}"

        equal = differing.cumsum()[::-1].tolist()  # By the number of leading bits.
        widths = range(64, min(zeros + count.bit_length() - 3, 63), -2)
        log10_p, width = min(
            (collisions_log10_p(equal[w], count, 2 ** (w - zeros)), w) for w in widths
        )
        message = (
            f"{equal[width]:,} of {sample} repeat the first {width} bits of another, where "
            f"{about(expected_collisions(count, 2 ** (width - zeros)))} would be usual"
        )
        log10_p = pvalues.best_of(log10_p, len(widths))
        collisions = Outcome(labels[0], equal[width], None, log10_p, message)

        repeats = count_repeats(tuples[:-1])
        mean, slack = expected_repeated_spacings(count, 2 ** (64 - zeros))
        message = f"{repeats:,} spacings repeat among {sample}, where {about(mean)} would be usual"
        log10_p = poisson_two_sided(repeats, mean, slack)
        return [collisions, Outcome(labels[1], repeats, None, log10_p, message)]
