"""128-bit hashes of the rows of an array."""

import numpy as np

_SEED = 0x726F7773


def row_hashes(rows: np.ndarray) -> np.ndarray:
    """The shape (2, rows), of uint64. Each is a sum of scrambled words, keyed by their places."""
    if rows.dtype.kind == "f":
        rows = rows + 0.0  # Turns -0 into 0.
    data = np.ascontiguousarray(rows).reshape(len(rows), int(np.prod(rows.shape[1:])))
    data = data.view(np.uint8)
    words = np.pad(data, ((0, 0), (0, -data.shape[1] % 8))).view(np.uint64)
    keys = np.random.PCG64(_SEED).random_raw((2, words.shape[1]))
    return np.stack([_scrambled(words ^ key).sum(axis=1) for key in keys])


def _scrambled(words: np.ndarray) -> np.ndarray:
    for multiplier in 0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93:
        words ^= words >> np.uint64(31)
        words *= np.uint64(multiplier)
    return words ^ words >> np.uint64(29)
