"""What the searches for three correlated bits share."""

import math

import numpy as np

from rngbattery.plugin import kernel, popcount
from rngbattery_builtin.tests.words import gather


def sliced(rows: np.ndarray, masks: list[int]) -> np.ndarray:
    """The xor of the one or two bits of each mask, by mask, 64 rows to a uint64, and column."""
    columns = rows.T.ravel()
    planes = np.zeros((max(masks).bit_length() + 1, columns.size // 64), np.uint64)
    for bit, plane in enumerate(planes[1:]):
        plane[:] = gather(columns, bit, 1, 64)
    xors = planes[[mask.bit_length() for mask in masks]]
    xors ^= planes[[(mask & -mask).bit_length() * (mask.bit_count() - 1) for mask in masks]]
    return xors.reshape(len(masks), rows.shape[1], -1).transpose(0, 2, 1)


def sliced_windows(series: np.ndarray, rows: int, width: int, masks: list[int]) -> np.ndarray:
    """`sliced`, where row i is `series[i : i + width]` backwards. Each word is sliced once."""
    planes = sliced(series[: rows + width // 64 * 64 + 128, None], masks)
    shifts = np.arange(64, dtype=np.uint64)
    shifted = (planes[:, :-1] >> shifts | planes[:, 1:] << 64 - shifts).reshape(len(masks), -1)
    return np.lib.stride_tricks.sliding_window_view(shifted, width, 1)[:, :rows:64, ::-1]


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
