"""One flag for each word, 64 words at a time. Tests that read every byte skip ahead with these."""

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from rngbattery.plugin import kernel
from rngbattery_builtin.tests.simd import WORD, Load, at_index, in_every_lane, in_python


def _flags_of(bits: int):  # type: ignore[no-untyped-def]
    def build(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, args: list[ir.Value]
    ) -> ir.Value:
        word = ir.IntType(bits)
        simd = ir.VectorType(word, 64)
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), simd.as_pointer())
        mask = builder.trunc(args[2], word) if bits < 64 else args[2]
        masked = builder.and_(builder.load(address, align=1), in_every_lane(builder, mask, 64))
        zero = builder.icmp_unsigned("==", masked, ir.Constant(simd, None))
        return builder.bitcast(zero, ir.IntType(64))

    def flags(data: np.ndarray, at: int, mask: int) -> int:
        zero = data[at : at + 8 * bits].view(f"u{bits // 8}") & mask == 0
        return int.from_bytes(np.packbits(zero, bitorder="little").tobytes(), "little")

    return in_python(flags)(
        intrinsic(lambda _, data, at, mask: (types.uint64(data, at, types.uint64), build))
    )


_of_8, _of_16, _of_32, _of_64 = (_flags_of(bits) for bits in (8, 16, 32, 64))


@in_python(lambda data, at: int.from_bytes(data[at : at + 8].tobytes(), "little"))
@at_index
def eight_bytes(builder: ir.IRBuilder, load: Load) -> ir.Value:
    return load(WORD, 0)


@kernel
def _flag_zeros(data: np.ndarray, size: int, mask: np.uint64, flags: np.ndarray) -> None:
    if size == 1:
        for i in range(flags.size):
            flags[i] = _of_8(data, 64 * i, mask)
    elif size == 2:
        for i in range(flags.size):
            flags[i] = _of_16(data, 128 * i, mask)
    elif size == 4:
        for i in range(flags.size):
            flags[i] = _of_32(data, 256 * i, mask)
    else:
        for i in range(flags.size):
            flags[i] = _of_64(data, 512 * i, mask)


def zero_flags(words: np.ndarray, shift: int, width: int) -> np.ndarray:
    """Bit j of entry i: whether word 64 i + j has `width` zero bits from bit `shift` up.

    Words that fill no entry are left out.
    """
    flags = np.empty(words.size // 64, np.uint64)
    data = words.view(np.uint8)
    data.flags.writeable = False  # Like a block's words, so that the kernel is compiled once.
    _flag_zeros(data, words.itemsize, np.uint64((1 << width) - 1 << shift), flags)
    return flags
