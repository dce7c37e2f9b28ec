"""Lattice reduction in floating point, for the search for hyperplanes.

FLINT's LLL holds the GIL, which would stop every other worker for the length of a search. No
p-value rests on this code: a poor reduction can only miss a lattice.
"""

import math

import numpy as np

from rngbattery.plugin import kernel

_LOVASZ = 0.9
_LOOSE = 0.51


@kernel
def _subtract(rows: np.ndarray, target: int, factor: float, source: int, width: int) -> None:
    for i in range(width):
        rows[np.uint64(target), np.uint64(i)] -= factor * rows[np.uint64(source), np.uint64(i)]


@kernel
def _reduce(basis: np.ndarray, r: np.ndarray, size: int, steps: int) -> None:
    """One sweep of LLL on the leading square of `basis`, with `r` its triangular form."""
    k = 1
    while k < size and steps > 0:
        steps -= 1
        for j in range(k - 1, -1, -1):
            if abs(r[k, j]) > _LOOSE * abs(r[j, j]):
                factor = np.rint(r[k, j] / r[j, j])
                _subtract(r, k, factor, j, j + 1)
                _subtract(basis, k, factor, j, size)
        below, last, earlier = r[k, k - 1], r[k, k], r[k - 1, k - 1]
        length = math.sqrt(below * below + last * last)
        if not length * length < _LOVASZ * (earlier * earlier):
            k += 1
            continue
        for i in range(size):
            basis[k, i], basis[k - 1, i] = basis[k - 1, i], basis[k, i]
        for i in range(k + 1):
            r[k, i], r[k - 1, i] = r[k - 1, i], r[k, i]
        cosine, sine = r[k - 1, k - 1] / length, r[k - 1, k] / length
        for i in range(k - 1, size):  # A rotation makes `r` triangular again.
            left, right = r[i, k - 1], r[i, k]
            r[i, k - 1], r[i, k] = cosine * left + sine * right, cosine * right - sine * left
        r[k - 1, k] = 0.0
        k -= k > 1


@kernel
def _triangulate(r: np.ndarray, size: int) -> None:
    """Turn the rows of `r` into coordinates in which they form a lower triangle."""
    for i in range(size):
        for j in range(i + 1, size):
            if r[i, j] != 0:
                length = math.sqrt(r[i, i] * r[i, i] + r[i, j] * r[i, j])
                cosine, sine = r[i, i] / length, r[i, j] / length
                for row in range(i, size):
                    left, right = r[row, i], r[row, j]
                    r[row, i], r[row, j] = (
                        cosine * left + sine * right,
                        cosine * right - sine * left,
                    )
                r[i, j] = 0.0


@kernel
def _reduce_and_grow(
    basis: np.ndarray, r: np.ndarray, first: int, steps: np.ndarray, precision: int
) -> None:
    """Reduce the leading square of side `first`, and then each larger one.

    If there are `steps`, a square's last column is first made of each row's product with the next
    window of them, modulo 2^precision.
    """
    for size in range(first, len(basis) + 1):
        if steps.size:
            for row in range(size - 1):
                product = 0
                for i in range(first - 1):
                    if abs(basis[row, i]) < 2.0**63:
                        product += np.int64(basis[row, i]) * steps[size - first + i]
                basis[row, size - 1] = product << 64 - precision >> 64 - precision
            basis[size - 1, size - 1] = 1 << precision
        for _ in range(2):  # The second sweep mends what rounding hid from the first.
            for row in range(size):
                for i in range(size):
                    r[row, i] = basis[row, i]
            _triangulate(r, size)
            _reduce(basis, r, size, 400 * size * size)


def reduced(basis: np.ndarray) -> np.ndarray:
    """A reduced basis, shortest rows first, of the lattice of a square matrix of doubles."""
    basis = basis.copy()
    _reduce_and_grow(basis, np.empty_like(basis), len(basis), np.empty(0, np.int64), 0)
    return basis


def short_relations(steps: np.ndarray, dimension: int, precision: int) -> np.ndarray:
    """Rows h, best first, with h . w near 0 modulo 2^precision for every window w of `steps`.

    They begin a reduced basis of the vectors (h, h . w_1, ..., h . w_k). The windows are added
    one at a time, which keeps the entries small enough for doubles to hold them exactly, up
    to a precision of 48.
    """
    basis = np.zeros((steps.size + 1, steps.size + 1))
    basis[:dimension, :dimension] = np.eye(dimension)
    _reduce_and_grow(basis, np.empty_like(basis), dimension + 1, steps, precision)
    vectors = basis[:, :dimension]
    return vectors[(np.abs(vectors) < 2**53).all(1) & vectors.any(1)].astype(np.int64)
