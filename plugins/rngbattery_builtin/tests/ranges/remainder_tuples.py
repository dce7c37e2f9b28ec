"""Remainders of successive values.

Statistics: the counts of separate tuples of remainders, from 12 modulo 2 to pairs modulo 100, and
of their shorter beginnings. Null law: multinomial with equal cells, since the few values beyond the
last multiple of the modulus are left out; see `worst_of`. Limits: 40 values.
"""

import dataclasses

import numpy as np

from rngbattery.plugin import KIB, MIB, Block, NotEnoughData, Outcome, Share
from rngbattery_builtin.tests.ranges.base import MIN_VALUES, Counted, RemainderTest, worst_of

# The length of a tuple, by modulus.
_LENGTHS = {2: 12, 3: 7, 4: 6, 5: 5, 7: 4, 9: 3, 10: 3, 11: 3, 13: 3, 16: 3, 100: 2, 128: 2}
# Some patterns show only in long tuples, but a small sample has few of those.
_PAIRED = (2, 3, 5, 7, 17, 19, 23, 29, 31)
_SHAPES = [*_LENGTHS.items(), *((modulus, 2) for modulus in _PAIRED)]

Summary = tuple[int, tuple[np.ndarray, ...]]


class RemainderTuples(RemainderTest[Summary]):
    name = "remainder_tuples"
    flaw = "order"
    description = "patterns in the remainders of successive values"
    share = Share(first=1 * MIB, by_1gib=6 * MIB, piece=512 * KIB)

    def _shapes(self) -> list[tuple[int, int]]:
        return [shape for shape in _SHAPES if 2 * shape[0] <= self.resolution.size]

    def summarize(self, block: Block) -> Summary:
        tables = []
        for modulus, length in self._shapes():
            remainders = self.even_remainders(block.values, modulus)
            tuples = remainders[: len(remainders) // length * length].reshape(-1, length)
            cells = tuples @ modulus ** np.arange(length)[::-1]
            tables.append(np.bincount(cells, minlength=modulus**length))
        return len(block), tuple(tables)

    def evaluate(self, summary: Summary | None) -> Outcome:
        if summary is None or summary[0] < MIN_VALUES:
            raise NotEnoughData(MIN_VALUES)
        tables = [
            _table(counts.reshape(modulus**kept, -1).sum(1), modulus, kept, self.resolution.low)
            for (modulus, length), counts in zip(self._shapes(), summary[1], strict=True)
            for kept in range(2, length + 1)
        ]
        return dataclasses.replace(worst_of("", tables), cause=0)


def _table(counts: np.ndarray, modulus: int, length: int, low: int) -> Counted:
    def describe(cell: int) -> str:
        remainders = [(int(r) + low) % modulus for r in np.unravel_index(cell, [modulus] * length)]
        if modulus == 2:
            return f"the succession {', '.join(('even', 'odd')[r] for r in remainders)}"
        return f"the succession {', '.join(map(str, remainders))} modulo {modulus}"

    return Counted(counts, np.full(len(counts), 1 / len(counts)), describe)
