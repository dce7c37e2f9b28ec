"""Permutations.

Statistic: Pearson's, on the d! orderings of separate groups of d uniforms, for d = 3 to 6.
Null law: multinomial with equal cells. `Block.uniforms` breaks ties at random, so that holds at
any resolution. Limits: 10 groups for each ordering.
"""

import math

import numpy as np

from rngbattery.plugin import Block, SourceInfo, integer_parameter, kernel
from rngbattery_builtin.tests.cells import CellTest, Counts, Table, uniforms_share


@kernel
def _count_orderings(uniforms: np.ndarray, d: int, counts: np.ndarray) -> None:
    for start in range(0, uniforms.size - d + 1, d):
        group = uniforms[start : start + d]
        code = 0
        for i in range(d - 1):
            code *= d - i
            for j in range(i + 1, d):
                code += group[np.uint64(j)] < group[i]
        counts[code] += 1


class Permutation(CellTest):
    name = "permutation"
    description = "orderings of d successive values"
    endangers = "shuffles, sorting by random keys and rank statistics"
    tags = ("textbook",)

    def __init__(self, d: int | None = None) -> None:
        self.sizes = (3, 4, 5, 6) if d is None else (integer_parameter("d", d, 2, 9),)

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self.share = uniforms_share(source)

    def tables(self) -> dict[str, Table]:
        return {f"d={d}": _orderings(d) for d in self.sizes}

    def count(self, block: Block) -> Counts:
        counts = {f"d={d}": np.zeros(math.factorial(d), np.int64) for d in self.sizes}
        for d in self.sizes:
            _count_orderings(block.uniforms, d, counts[f"d={d}"])
        return counts


def _orderings(d: int) -> Table:
    def describe(code: int) -> str:
        unused = list(range(1, d + 1))
        ranks = [unused.pop(code // math.factorial(k) % (k + 1)) for k in reversed(range(d))]
        return f"the ordering {' '.join(map(str, ranks))}"

    return Table(None, describe, 10 * d * math.factorial(d))
