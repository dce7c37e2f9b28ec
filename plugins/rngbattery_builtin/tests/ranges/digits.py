"""Each bit, byte and decimal digit of the values.

Statistics: the counts of each digit at each place, in bases 2, 256 and 10. Null law: multinomial,
with the exact share of the range that has each digit; see `worst_of`. Limits: 40 values. A range
that starts below 0 is counted from its start.
"""

import numpy as np

from rngbattery.plugin import KIB, MIB, Block, NotEnoughData, Outcome, Share
from rngbattery_builtin.tests.ranges.base import (
    MIN_VALUES,
    Counted,
    RemainderTest,
    remainders_of,
    worst_of,
)

# Digits are counted several at once: a base, and how many of its digits make a group.
_GROUPS = {2: 8, 10: 3}

Summary = dict[int, np.ndarray]  # By base, a row of counts for each group.


class Digits(RemainderTest[Summary]):
    name = "digits"
    description = "counts of each bit, byte and decimal digit of the values"
    share = Share(first=1 * MIB, by_1gib=6 * MIB, piece=512 * KIB)

    def summarize(self, block: Block) -> Summary:
        numbers = block.values.astype(np.uint64) + np.uint64(self._span()[0])
        return {base: self._counts(numbers, base**length) for base, length in _GROUPS.items()}

    def _counts(self, numbers: np.ndarray, base: int) -> np.ndarray:
        rows, largest = [], self._span()[1] - 1
        while largest:
            rows.append(np.bincount(remainders_of(numbers, base), minlength=base))
            numbers, largest = numbers // base, largest // base
        return np.array(rows)

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None or summary[2][0].sum() < MIN_VALUES:
            raise NotEnoughData(MIN_VALUES)
        tables = [self._table(256, place, counts) for place, counts in enumerate(summary[2])]
        for base, length in _GROUPS.items():
            for group, counts in enumerate(summary[base]):
                for place in range(length):
                    own = counts.reshape(-1, base, base**place).sum((0, 2))
                    tables.append(self._table(base, group * length + place, own))
        return worst_of("", [table for table in tables if len(table.counts) > 1])

    def _span(self) -> tuple[int, int]:
        start = max(self.resolution.low, 0)
        return start, start + self.resolution.size

    def _table(self, base: int, place: int, counts: np.ndarray) -> Counted:
        (start, stop), unit = self._span(), base**place

        def below(end: int, digit: int) -> int:
            rounds, rest = divmod(end, unit * base)
            return rounds * unit + min(max(rest - digit * unit, 0), unit)

        shares = np.array(
            [(below(stop, d) - below(start, d)) / (stop - start) for d in range(base)]
        )
        possible = np.flatnonzero(shares)

        def describe(cell: int) -> str:
            if base == 10:
                return f"a {possible[cell]} in the place of {unit:,}"
            return f"a {possible[cell]} in {'bit' if base == 2 else 'byte'} {place}"

        return Counted(counts[possible], shares[possible], describe)
