"""Binary matrix rank.

Statistic: the rank over GF(2) of square matrices of side 64 to 2,048, filled with whole words
or with their high or low bits. The lowest rank is judged alone and, with 100 matrices or more, the
counts of ranks by Pearson's statistic. Null law: the exact law of the rank of a random matrix.
Limits: one matrix.
"""

import functools
import math

import numpy as np

from rngbattery import pvalues
from rngbattery.plugin import MIB, Block, Outcome, Share, kernel
from rngbattery_builtin.tests.cells import fit_outcome
from rngbattery_builtin.tests.words import WordTest, gather

# Side, end of the word, bits of each word (0 for all), and the most matrices from one block.
_SHAPES = (
    (64, "high", 0, 512),
    (256, "high", 0, 16),
    (1024, "high", 0, 1),
    (2048, "high", 0, 1),
    (64, "high", 4, 128),
    (64, "low", 4, 128),
    (256, "high", 1, 4),
    (256, "low", 1, 4),
)
_MIN_FOR_COUNTS = 100

Summary = dict[str, np.ndarray]  # Matrices by how far their rank falls short.


@kernel
def _count_ranks(
    matrices: np.ndarray, width: int, keys: np.ndarray, sums: np.ndarray, counts: np.ndarray
) -> None:
    """The method of the four Russians, on strips of `width` columns.

    A row's key is its bits in the strip. `sums` holds all xors of the strip's pivot rows. `keys`
    lists their keys, and in its second row says where the xor with each key is.
    """
    _, side, span = matrices.shape
    listed, places = keys[0], keys[1]
    for rows in matrices:
        rank = 0
        for column in range(0, side, width):
            word, shift, known = column // 64, np.uint64(column % 64), 1
            for key in range(1, places.size):
                places[key] = -1
            for index in range(rank, side):
                row = rows[index]
                key = np.int64(row[word] >> shift) & places.size - 1
                if places[key] >= 0:
                    cancelling = sums[places[key]]
                    for i in range(span):
                        row[i] ^= cancelling[i]
                    continue
                for old in range(known):
                    listed[known + old], places[listed[old] ^ key] = listed[old] ^ key, known + old
                    for i in range(span):
                        sums[known + old, i] = sums[old, i] ^ row[i]
                for i in range(span):  # The pivot leaves the matrix.
                    row[i] = rows[rank, i]
                known, rank = 2 * known, rank + 1
        counts[side - rank] += 1


@kernel
def _count_small_ranks(matrices: np.ndarray, counts: np.ndarray) -> None:
    """With one word to a row, plain elimination suits SIMD."""
    for rows in matrices:
        short = 0
        for i in range(64):
            pivot = rows[i]
            lowest = pivot & ~(pivot - np.uint64(1))
            short += pivot == np.uint64(0)
            for j in range(np.uint64(i & -8), np.uint64(64)):  # Earlier rows are no longer needed.
                row = rows[j]
                rows[j] = row ^ pivot if row & lowest else row
        counts[short] += 1


def rank_deficiencies(rows: np.ndarray, side: int) -> np.ndarray:
    """Counts of square matrices by `side` minus their rank. Overwrites the packed `rows`."""
    counts, span, width = np.zeros(side + 1, np.int64), side // 64, 4 if side < 512 else 8
    matrices = rows[: rows.size - rows.size % (side * span)].reshape(-1, side, span)
    if span == 1:
        _count_small_ranks(matrices.reshape(-1, side), counts)
        return counts
    keys, sums = np.zeros((2, 2**width), np.int64), np.zeros((2**width, span), np.uint64)
    _count_ranks(matrices, width, keys, sums, counts)
    return counts


@functools.cache
def log2_deficiency_law(side: int) -> np.ndarray:
    products = np.cumsum([0, *np.log2(1 - 0.5 ** np.arange(1, side + 1))])
    short = np.arange(side + 1)
    return 2 * (products[side] - products[short]) - products[side - short] - short**2


class MatrixRank(WordTest):
    name = "matrix_rank"
    description = "ranks of binary matrices"
    endangers = "work on binary matrices, codes and random graphs"
    tags = ("structure",)
    structural = True
    share = Share(first=1 * MIB, by_1gib=6 * MIB, piece=1 * MIB)

    def _shapes(self) -> dict[str, tuple[int, int, int, int]]:
        bits = self.resolution.word_bits
        shapes = {}
        for side, end, width, most in _SHAPES:
            label = f"{side},{end} {width}" if width else str(side)
            width = width or 1 << (bits.bit_length() - 1)
            shapes[label] = side, bits - width if end == "high" else 0, width, most
        return shapes

    def summarize(self, block: Block) -> Summary:
        summary = {}
        for label, (side, shift, width, most) in self._shapes().items():
            rows = gather(block.words[: most * side * side // width], shift, width, 64 // width)
            summary[label] = rank_deficiencies(rows, side)
        return summary

    def evaluate(self, summary: Summary | None) -> list[Outcome]:
        outcomes = []
        for label, (side, shift, width, _) in self._shapes().items():
            if not summary or not summary[label].any():
                # The stream's blocks double, so it takes twice a matrix until one holds it.
                words = side * side // width
                outcomes.append(
                    Outcome(label, needs=self.values_for(words * (1 + (words > 2**13))))
                )
                continue
            counts, law = summary[label], log2_deficiency_law(side)
            matrices, worst = int(counts.sum()), int(np.flatnonzero(counts)[-1])
            log10_p = np.logaddexp2.reduce(law[worst : worst + 8]) * math.log10(2)
            used = f"bit {shift}" if width == 1 else f"bits {shift} to {shift + width - 1}"
            message = f"a {side} by {side} matrix of {used} has rank {side - worst}"
            outcomes.append(
                Outcome(label, side - worst, None, pvalues.best_of(log10_p, matrices), message)
            )
            if matrices >= _MIN_FOR_COUNTS:
                describe = f"a rank {{}} short of {side}".format
                outcomes.append(fit_outcome(f"{label},counts", counts, 2**law, describe))
        return outcomes
