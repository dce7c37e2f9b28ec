"""Lattice reduction in floating point, for the search for hyperplanes.

FLINT's LLL holds the GIL, which would stop every other worker for the length of a search. No
p-value rests on this code: a poor reduction can only miss a lattice.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rngbattery.plugin import kernel
from rngbattery_builtin.tests.simd import in_every_lane

_LOVASZ = 0.9
_LOOSE = 0.51
_LANES = 8


def _on_two_rows(change: Callable[..., tuple[ir.Value, ...]]) -> Any:
    """A function of (rows, first, second, width, factor). `change` gives the rows' new entries.

    It works in whole vectors, and so goes on into the zeros that follow `width`. The rows are
    short, and numba's own loops spend most of their time on the odd entries at the end.
    """

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> None:
        rows = context.make_array(signature.args[0])(context, builder, args[0])
        simd, stride = ir.VectorType(ir.DoubleType(), _LANES), builder.extract_value(rows.shape, 1)
        starts = [builder.gep(rows.data, [builder.mul(row, stride)]) for row in args[1:3]]
        factor = in_every_lane(builder, args[4], _LANES)
        with cgutils.for_range_slice(builder, stride.type(0), args[3], stride.type(_LANES)) as loop:
            places = [
                builder.bitcast(builder.gep(at, loop[:1]), simd.as_pointer()) for at in starts
            ]
            changed = change(builder, *(builder.load(at, align=8) for at in places), factor)
            for entries, at in zip(changed, places, strict=False):
                builder.store(entries, at, align=8)

    def typed(
        typing_context: Any, rows: Any, first: Any, second: Any, width: Any, factor: Any
    ) -> Any:
        return types.void(rows, types.int64, types.int64, types.int64, types.float64), generate

    return intrinsic(typed)


_subtract = _on_two_rows(lambda builder, a, b, factor: (builder.fsub(a, builder.fmul(factor, b)),))
_swap = _on_two_rows(lambda builder, a, b, factor: (b, a))


@kernel
def _rotate_away(r: np.ndarray, row: int, column: int, size: int) -> None:
    """Turn the coordinates so that this entry, to the right of the diagonal, becomes 0."""
    i, j = np.uint64(row), np.uint64(column)
    length = math.sqrt(r[i, i] * r[i, i] + r[i, j] * r[i, j])
    cosine, sine = r[i, i] / length, r[i, j] / length
    for k in range(i, np.uint64(size)):
        left, right = r[k, i], r[k, j]
        r[k, i], r[k, j] = cosine * left + sine * right, cosine * right - sine * left
    r[i, j] = 0.0


@kernel
def _reduce(basis: np.ndarray, r: np.ndarray, size: int, steps: int) -> None:
    """One sweep of LLL on the leading square of `basis`, with `r` its triangular form."""
    k, is_short = np.int64(1), False  # A row that has just moved up needs no shortening.
    while k < size and steps > 0:
        steps -= 1
        row, above = np.uint64(k), np.uint64(k - 1)
        for j in range(-1 if is_short else k - 1, -1, -1):
            entry, diagonal = r[row, np.uint64(j)], r[np.uint64(j), np.uint64(j)]
            if abs(entry) > _LOOSE * abs(diagonal):
                factor = np.rint(entry / diagonal)
                _subtract(r, k, j, j + 1, factor)
                _subtract(basis, k, j, size, factor)
        below, last, earlier = r[row, above], r[row, row], r[above, above]
        if not below * below + last * last < _LOVASZ * (earlier * earlier):
            k, is_short = k + 1, False
            continue
        _swap(basis, k, k - 1, size, 0.0)
        _swap(r, k, k - 1, k + 1, 0.0)
        _rotate_away(r, k - 1, k, size)
        is_short = bool(k > 1)
        k -= is_short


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
            for row in range(size):  # Into coordinates in which the rows form a lower triangle.
                for column in range(row + 1, size):
                    if r[row, column] != 0:
                        _rotate_away(r, row, column, size)
            _reduce(basis, r, size, 400 * size * size)


def _padded_square(side: int) -> np.ndarray:
    return np.zeros((side, side + -side % _LANES))


def reduced(basis: np.ndarray) -> np.ndarray:
    """A reduced basis, shortest rows first, of the lattice of a square matrix of doubles."""
    side = len(basis)
    rows = _padded_square(side)
    rows[:, :side] = basis
    _reduce_and_grow(rows, _padded_square(side), side, np.empty(0, np.int64), 0)
    return rows[:, :side]


def short_relations(steps: np.ndarray, dimension: int, precision: int) -> np.ndarray:
    """Rows h, best first, with h . w near 0 modulo 2^precision for every window w of `steps`.

    They begin a reduced basis of the vectors (h, h . w_1, ..., h . w_k). The windows are added
    one at a time, which keeps the entries small enough for doubles to hold them exactly, up
    to a precision of 48.
    """
    basis = _padded_square(steps.size + 1)
    basis[:dimension, :dimension] = np.eye(dimension)
    _reduce_and_grow(basis, _padded_square(len(basis)), dimension + 1, steps, precision)
    vectors = basis[:, :dimension]
    return vectors[(np.abs(vectors) < 2**53).all(1) & vectors.any(1)].astype(np.int64)
