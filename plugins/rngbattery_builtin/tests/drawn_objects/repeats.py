"""Whole draws that come again: a small seed, a short cycle, workers that share a state.

Statistics: the draws that equal an earlier one, and the most copies of one draw.
Null law: if no draw has probability above p, draw i repeats with probability (i - 1) p at most, and
some draw has c copies among N with probability C(N, c) p^(c - 1) at most. Equal chances give the
most repeats, so their occupancy law bounds the rest, and for them too few repeats fail as well.
Limits: the first 2^21 draws, compared by 128-bit hashes.
"""

import math

import numpy as np
from scipy import special

from rngbattery import pvalues
from rngbattery.plugin import (
    Block,
    Law,
    LawTest,
    NotApplicable,
    Outcome,
    Share,
    SourceInfo,
)
from rngbattery_builtin.laws.discrete import DiscreteLaw
from rngbattery_builtin.tests.drawn_objects.hashing import row_hashes
from rngbattery_builtin.tests.drawn_objects.tails import enough, occupancy
from rngbattery_builtin.tests.drawn_objects.words import amount, plural

_MOST_DRAWS = 2**21
_HASH_CHANCE = 2.0**-100
_LARGEST_CHANCE = 1e-4  # Above this, counts of each outcome show more.

_Summary = tuple[np.ndarray, ...]  # For each block, two rows of hashes.


class Repeats(LawTest[Law]):
    name = "law_repeats"
    flaw = "copy"
    description = "whole draws that come again, as from a small seed or a shared state"
    endangers = "any use that needs the draws to be distinct, independent or hard to guess"

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._chance = self.law.largest_chance(source) + _HASH_CHANCE
        if self._chance > _LARGEST_CHANCE:
            raise NotApplicable("equal draws are common under this law")
        self.share = Share(_MOST_DRAWS * source.value_bits // 8)

    def summarize(self, block: Block) -> _Summary:
        return (row_hashes(self.rows(block)),)

    def merge(self, earlier: _Summary, later: _Summary) -> _Summary:
        return (*earlier, *later)

    def evaluate(self, summary: _Summary | None) -> Outcome:
        summary = enough(summary, self.law, lambda held: sum(part.shape[1] for part in held))
        hashes = np.concatenate(summary, axis=1)
        total, noun = hashes.shape[1], self.law.noun
        order = np.argsort(hashes[0])
        ordered = hashes[:, order]
        starts = np.flatnonzero(np.append(True, (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)))
        copies = np.diff(starts, append=total)
        repeats, most = total - copies.size, int(copies.max())
        log10_p, allowed = self._count_tail(repeats, total)
        ways = -special.betaln(most + 1, total - most + 1) - math.log(total + 1)
        of_most = (ways + (most - 1) * math.log(self._chance)) / math.log(10)
        explained = "none" if allowed < 0.01 else f"about {amount(allowed)}"
        message = (
            f"{repeats:,} of {total:,} {plural(noun)} repeat{'s' * (repeats == 1)} an earlier one, "
            f"where chance explains {explained}"
        )
        if repeats > 2 * allowed or of_most < log10_p:
            message += _pattern(order, starts, copies, noun) if repeats else ""
        return Outcome(
            statistic=repeats,
            log10_p=pvalues.best_of(min(log10_p, of_most), 2),
            message=message,
            cause=2 if repeats > max(10 * allowed, total / 100) else 0,
        )

    def _count_tail(self, repeats: int, total: int) -> tuple[float, float]:
        """The p-value of so many repeats, and how many equal chances would give."""
        crowding = total * self._chance
        if crowding < 1e-5:  # Too few digits are left for the occupancy law, and none are needed.
            chance = (total - 1) * self._chance / 2
            return pvalues.binomial_upper(repeats, total, chance * 1.00001), total * chance
        worst = occupancy(repeats, total, np.array([self._chance]), 1 / self._chance)
        even = isinstance(self.law, DiscreteLaw) and self.law.equally_likely
        return worst.log10_p if even or repeats > worst.expected else 0.0, worst.expected


def _pattern(order: np.ndarray, starts: np.ndarray, copies: np.ndarray, noun: str) -> str:
    """What the places of the copies suggest, as the end of a sentence."""
    total, repeats = order.size, order.size - copies.size
    groups = np.repeat(np.arange(copies.size), copies)
    places = np.sort(groups * total + order)
    distances = np.bincount(np.diff(places)[np.diff(groups) == 0])
    distance, usual = int(distances.argmax()), int(np.median(copies))
    if copies.max() > max(repeats / 2, 2):
        first = places[starts[copies.argmax()]] % total
        return f": the {noun} at index {first:,} comes {copies.max():,} times"
    if distances[distance] < max(repeats / 2, 3):
        pairs = float(copies @ (copies - 1))
        bits = math.log2(total * (total - 1) / pairs)
        return f": that is as if there were only about 2^{bits:.0f} seeds"
    if usual > 1 and distance * (usual + 1) < total:
        batch = f"batch of {distance:,}" if distance > 1 else noun
        return f": every {batch} comes {usual:,} times"
    return f": they come again {distance:,} {plural('draw') if distance > 1 else 'draw'} later"
