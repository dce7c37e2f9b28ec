"""Poker.

Statistic: Pearson's, on the number of different cards in separate hands of 16, a card being the
high (or low) 4 bits of a word. Null law: the exact occupancy law. Limits: 50 hands.
"""

import numpy as np

from rngbattery.plugin import Block, kernel, popcount
from rngbattery_builtin.tests.cells import CellTest, Counts, Table
from rngbattery_builtin.tests.classic.occupancy import distinct_laws
from rngbattery_builtin.tests.words import ENDS, cells_of

_WIDTH = 4
_HAND = 16


@kernel
def _count_hands(hands: np.ndarray, counts: np.ndarray) -> None:
    for i in range(hands.size):
        seen = 0
        for card in range(_HAND):
            seen |= 1 << (np.int64(hands[i] >> np.uint64(card * _WIDTH)) & (2**_WIDTH - 1))
        counts[popcount(np.uint64(seen)) - 1] += 1


class Poker(CellTest):
    name = "poker"
    description = "different values in hands of 16"
    endangers = "sampling with replacement, bootstraps and games"
    tags = ("classic",)

    def tables(self) -> dict[str, Table]:
        table = Table(
            distinct_laws(2**_WIDTH, _HAND)[-1, 1:],
            lambda cell: f"a hand of {_HAND} with {cell + 1} different cards",
            self.values_for(50 * _HAND),
        )
        return dict.fromkeys(ENDS, table)

    def count(self, block: Block) -> Counts:
        counts = {end: np.zeros(2**_WIDTH, np.int64) for end in ENDS}
        for end in ENDS:
            _count_hands(cells_of(block, end, _WIDTH, _HAND), counts[end])
        return counts
