"""Counting, at each position, the bits that differ from an earlier bit, at the speed of memory."""

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from rngbattery.plugin import kernel
from rngbattery_builtin.tests.bits.positions import count_positions
from rngbattery_builtin.tests.simd import full_adder, in_every_lane

_LANES = 4
_SIMD = ir.VectorType(ir.IntType(64), _LANES)
_DIGITS = 5  # Of the binary counters that are kept in registers.
GROUP_BYTES = 8 * _LANES << _DIGITS  # These overflow the counters at most once.
_CHUNK = 16  # Groups, which stay in the first-level cache for every lag.


def _build(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]
) -> ir.Value:
    def lanes_at(argument: int, index: ir.Value | None, row: int) -> ir.Value:
        first = context.make_array(signature.args[argument])(context, builder, args[argument]).data
        first = first if index is None else builder.gep(first, [index])
        return builder.gep(builder.bitcast(first, _SIMD.as_pointer()), [ir.IntType(64)(row)])

    new, old, shift, out = args[1], args[2], args[3], args[6]
    shifts = in_every_lane(builder, shift, _LANES)
    digits = [builder.load(lanes_at(4, None, row), align=8) for row in range(_DIGITS)]

    def carry(digit: int, row: int) -> ir.Value:
        """Add 2^digit rows to the lower digits by carry-save adders, and give what overflows."""
        if digit == 0:
            earlier = builder.shl(builder.load(lanes_at(0, old, row), align=1), shifts)
            return builder.xor(builder.load(lanes_at(0, new, row), align=1), earlier)
        a, b = carry(digit - 1, row), carry(digit - 1, row + 2 ** (digit - 1))
        digits[digit - 1], carried = full_adder(builder, a, b, digits[digit - 1])
        return carried

    builder.store(carry(_DIGITS, 0), lanes_at(5, out, 0), align=8)
    for row, digit in enumerate(digits):
        builder.store(digit, lanes_at(4, None, row), align=8)
    return context.get_dummy_value()


_add_group = intrinsic(
    lambda _, data, new, old, shift, digits, overflow, out: (
        types.void(data, types.int64, types.int64, types.int64, digits, overflow, types.int64),
        _build,
    )
)


@kernel
def _count(data: np.ndarray, lags: np.ndarray, digits: np.ndarray, overflow: np.ndarray) -> None:
    groups = overflow.shape[1] // _LANES
    for first in range(0, groups, _CHUNK):
        for k in range(lags.size):
            own_digits, own_overflow = digits[k], overflow[k]
            for group in range(first, min(first + _CHUNK, groups)):
                new = (group + 1) * GROUP_BYTES
                old, shift = new - lags[k] // 8, lags[k] % 8
                _add_group(data, new, old, shift, own_digits, own_overflow, group * _LANES)


def lagged_differences(words: np.ndarray, lags: np.ndarray) -> tuple[int, np.ndarray]:
    """The 64-bit words compared; and by lag and position, the bits that differ from the earlier.

    A lag is in bits: whole bytes up to GROUP_BYTES, or less than a byte, in which case the counts
    of positions below it mean nothing. The first group and any incomplete one are not counted.
    """
    groups = max(words.nbytes // GROUP_BYTES - 1, 0)
    digits = np.zeros((lags.size, _DIGITS * _LANES), np.uint64)
    overflow = np.empty((lags.size, groups * _LANES), np.uint64)
    _count(words.view(np.uint8), lags, digits, overflow)
    counts = count_positions(overflow)
    bits = np.unpackbits(digits.view(np.uint8), bitorder="little").reshape(-1, _DIGITS, _LANES, 64)
    counts = (counts << _DIGITS) + 2 ** np.arange(_DIGITS) @ bits.sum(axis=2, dtype=np.int64)
    return groups * GROUP_BYTES // 8, counts
