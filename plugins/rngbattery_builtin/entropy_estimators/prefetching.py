"""A hint to the processor that numba does not expose. Callable from kernels only."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


@intrinsic
def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        byte_pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte_pointer, flag, flag, flag])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [byte_pointer], kind)
        address = builder.bitcast(builder.gep(data, [args[1]]), byte_pointer)
        builder.call(hint, [address, flag(0), flag(3), flag(1)])  # To read, to keep, as data.
        return context.get_dummy_value()

    return types.none(array, types.int64), build


prefetch: Any = _prefetch  # (contiguous array, index). An index out of range does no harm.
