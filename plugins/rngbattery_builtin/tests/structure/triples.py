"""What the searches for three correlated bits share."""

import math

import numpy as np

from rngbattery.plugin import kernel, popcount
from rngbattery_builtin.tests.words import gather


def sliced(rows: np.ndarray, masks: list[int]) -> np.ndarray:
    """The xor of the bits under each mask, indexed by mask, 64 rows to a uint64, and column."""
    columns = rows.T.ravel()
    bits = range(max(masks).bit_length())
    planes = np.array([gather(columns, bit, 1, 64) for bit in bits])
    xors = [np.bitwise_xor.reduce(planes[[b for b in bits if mask >> b & 1]]) for mask in masks]
    return np.reshape(xors, (len(masks), rows.shape[1], -1)).transpose(0, 2, 1)


def neighbour_masks(bits: int) -> list[int]:
    """Two neighbouring bits of a sum mostly get the same carry, so their xor nearly ignores it."""
    return [3 << bit for bit in range(bits - 1)]


@kernel
def _score_pairs(
    table: np.ndarray, first: np.ndarray, ones: np.ndarray, scores: np.ndarray
) -> None:
    groups, length, bits = table.shape
    for second in range(bits - 1):
        row = scores[second, second + 1 :]
        for third in range(row.size):
            row[third] = 0
        for group in range(groups):
            for third in range(row.size):
                ones[third] = -32 * length
            for word in range(0, length, 4):
                w = first[group, word] ^ table[group, word, second]
                x = first[group, word + 1] ^ table[group, word + 1, second]
                y = first[group, word + 2] ^ table[group, word + 2, second]
                z = first[group, word + 3] ^ table[group, word + 3, second]
                ws, xs = table[group, word, second + 1 :], table[group, word + 1, second + 1 :]
                ys, zs = table[group, word + 2, second + 1 :], table[group, word + 3, second + 1 :]
                for third in range(row.size):
                    two = popcount(w ^ ws[third]) + popcount(x ^ xs[third])
                    ones[third] += two + popcount(y ^ ys[third]) + popcount(z ^ zs[third])
            for third in range(row.size):
                row[third] += np.int32(ones[third]) * np.int32(ones[third])


def likeliest_triples(firsts: np.ndarray, table: np.ndarray, count: int) -> np.ndarray:
    """Rows of an index into `firsts` and two into `table`, for the xors that are least even.

    `table[g, :, i]` holds the samples of bit i in group g, in a multiple of four uint64, as does
    `firsts`. An xor may lean a different way in each group, so its score is a sum of squares.
    """
    table, bits = np.ascontiguousarray(table), table.shape[2]
    scores, seconds, found = np.zeros((bits, bits), np.int64), np.arange(bits), []
    for first in range(firsts.shape[2]):
        _score_pairs(table, firsts[..., first].copy(), np.empty(bits, np.int64), scores)
        thirds = scores.argmax(1)
        found.append([scores[seconds, thirds], np.full(bits, first), seconds, thirds])
    best, *indices = np.hstack(found)
    return np.transpose(indices)[(-best).argsort(kind="stable")[:count]]


def leanings(firsts: np.ndarray, table: np.ndarray, triples: np.ndarray) -> np.ndarray:
    """For each triple and group, how many more of the xors are 1 than half."""
    first, second, third = triples.T
    firsts, table = (np.ascontiguousarray(bits.transpose(2, 0, 1)) for bits in (firsts, table))
    xors = firsts[first] ^ table[second] ^ table[third]
    return np.bitwise_count(xors).sum(2, np.int64) - 32 * table.shape[2]


def confirm_leaning(
    words: np.ndarray, masks: dict[int, int], places: np.ndarray
) -> tuple[float, float]:
    """A log10 p-value, and the share of the commoner value, for an xor of bits by their lags.

    `places` are distinct, and each column is a group. The xors are independent fair bits, whose
    sums are sub-Gaussian. So Chernoff's bound for chi-squared holds for the sum of their squares.
    """
    xors = np.bitwise_xor.reduce([words[places - lag] & mask for lag, mask in masks.items()])
    rows, groups = places.shape
    excess = 2 * (np.bitwise_count(xors) & 1).sum(0, np.int64) - rows
    ratio = max(float(np.mean(excess**2)) / rows, 1)
    log10_p = groups / 2 * (math.log(ratio) + 1 - ratio) / math.log(10)
    return log10_p, 0.5 + math.sqrt((ratio - 1) / rows) / 2
