"""Xors of chosen bits of successive words: finding one that vanishes, and naming it."""

import math
from collections.abc import Iterable

import numpy as np


def bit_table(rows: np.ndarray) -> np.ndarray:
    """Each row of words as a row of bits, the lowest bit of the first word first."""
    return np.unpackbits(np.ascontiguousarray(rows).view(np.uint8), axis=1, bitorder="little")


def vanishing_parity(rows: np.ndarray, columns: np.ndarray) -> tuple[list[int], float]:
    """Some of the `columns` of `bit_table(rows)` whose xor is 0 in every row, and a log10 p-value.

    That is the chance for one xor of random bits, times the number of xors.
    """
    packed = np.packbits(bit_table(rows).T[columns], axis=1)
    pivots: dict[int, int] = {}
    for index, column in enumerate(packed):
        # The low bits of a vector record which columns went into it.
        vector = int.from_bytes(column.tobytes(), "big") << columns.size | 1 << index
        while (top := vector.bit_length()) in pivots:
            vector ^= pivots[top]
        if top <= columns.size:
            chosen = [int(columns[i]) for i in range(top) if vector >> i & 1]
            return chosen, min(columns.size - len(rows), 0) * math.log10(2)
        pivots[top] = vector
    return [], 0.0


def parity_masks(columns: Iterable[int], bits: int) -> dict[int, int]:
    """The mask of the chosen bits of each word, by its lag behind the last word that has any."""
    columns = list(columns)
    masks: dict[int, int] = {}
    for column in columns:
        lag = max(columns) // bits - column // bits
        masks[lag] = masks.get(lag, 0) ^ 1 << column % bits
    return {lag: mask for lag, mask in sorted(masks.items()) if mask}


def describe_parity(masks: dict[int, int]) -> str:
    terms = [f"x[n-{lag}] & {mask:#x}".replace("n-0", "n") for lag, mask in masks.items()]
    return "the xor of the bits of " + ", ".join(terms)
