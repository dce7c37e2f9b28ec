"""Random walks.

Statistic: Pearson's, on four features of separate walks of 64 and of 1,024 steps, a step being the
top (or lowest) bit of a word: the steps up, the highest point, the returns to zero and the time
spent above zero. Null law: the exact binomial, reflection, return and arcsine laws of the simple
walk. Limits: 50 walks.
"""

import numpy as np
from scipy import special

from rngbattery.plugin import Block, kernel
from rngbattery_builtin.tests.cells import CellTest, Counts, Table
from rngbattery_builtin.tests.words import ENDS, cells_of

_LENGTHS = (64, 1024)
_FEATURES = {
    "end": "{} steps up",
    "peak": "a highest point of {}",
    "returns": "{} returns to zero",
    "sojourn": "{} pairs of steps above zero",
}


@kernel
def _count_walks(packed: np.ndarray, length: int, counts: np.ndarray) -> None:
    span = length // 64
    for walk in range(packed.size // span):
        height = peak = returns = above = 0
        for i in range(walk * span, (walk + 1) * span):
            steps = int(np.int64(packed[i]))
            for _ in range(32):
                height += 2 * (steps & 1) - 1
                above += height > 0
                peak = max(peak, height)
                height += (steps & 2) - 1
                peak = max(peak, height)
                returns += height == 0
                steps >>= 2
        counts[0, (height + length) // 2] += 1
        counts[1, peak] += 1
        counts[2, returns] += 1
        counts[3, above] += 1


def _heads(heads: np.ndarray | int, tosses: np.ndarray | int) -> np.ndarray:
    ways = -special.betaln(heads + 1, tosses - heads + 1) - np.log(tosses + 1)
    return np.exp(ways - tosses * np.log(2))


def walk_laws(length: int) -> dict[str, np.ndarray]:
    full, half = np.arange(length + 1), np.arange(length // 2 + 1)
    at_zero = _heads(half, 2 * half)
    return {
        "end": _heads(full, length),
        "peak": _heads((length + full + 1) // 2, length),
        "returns": _heads(length // 2, length - half),
        "sojourn": at_zero * at_zero[::-1],
    }


class RandomWalk(CellTest):
    name = "random_walk"
    description = "end point, peak, returns and time above zero of random walks"
    endangers = "diffusion, Markov chain and statistical-physics simulations"
    tags = ("classic",)

    def tables(self) -> dict[str, Table]:
        return {
            f"{end},{length} steps,{feature}": Table(
                law,
                f"a walk of {length} steps with {_FEATURES[feature]}".format,
                self.values_for(50 * length),
            )
            for length in _LENGTHS
            for feature, law in walk_laws(length).items()
            for end in ENDS
        }

    def count(self, block: Block) -> Counts:
        counts = {}
        for end in ENDS:
            packed = cells_of(block, end, 1, 64)
            for length in _LENGTHS:
                found = np.zeros((len(_FEATURES), length + 1), np.int64)
                _count_walks(packed, length, found)
                for row, feature in enumerate(_FEATURES):
                    cells = length + 1 if row < 2 else length // 2 + 1
                    counts[f"{end},{length} steps,{feature}"] = found[row, :cells]
        return counts
