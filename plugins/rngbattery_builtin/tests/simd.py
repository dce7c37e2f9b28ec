"""SIMD code for kernels that read every byte. numba makes none of short, fixed loops."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

WORD = ir.IntType(64)

# A value of that type, so many bytes past the index.
Load = Callable[[ir.Type, int | ir.Value], ir.Value]


def at_index(build: Callable[[ir.IRBuilder, Load], ir.Value], results: int = 1) -> Any:
    """Make `build` a function for kernels, from an array and an index to a uint64 or a tuple."""

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        first = builder.bitcast(builder.gep(data, [args[1]]), ir.IntType(8).as_pointer())

        def load(kind: ir.Type, offset: int | ir.Value) -> ir.Value:
            address = builder.gep(first, [WORD(offset) if isinstance(offset, int) else offset])
            return builder.load(builder.bitcast(address, kind.as_pointer()), align=1)

        found = build(builder, load)
        return found if results > 1 or found.type == WORD else builder.zext(found, WORD)

    def typed(typing_context: Any, array: Any, index: Any) -> Any:
        result = types.UniTuple(types.uint64, results) if results > 1 else types.uint64
        return result(array, types.int64), generate

    return intrinsic(typed)


def in_python(twin: Callable[..., Any]) -> Callable[[Any], Any]:
    """Gives an intrinsic what it does in NumPy's terms, for inputs too small to compile for."""

    def attach(compiled: Any) -> Any:
        compiled.in_python = twin
        return compiled

    return attach


def unrolled(function: Any) -> Any:
    """For a kernel that runs faster with its loops unrolled. The others compile sooner without."""
    function.is_unrolled = True
    return function


def in_every_lane(builder: ir.IRBuilder, value: ir.Value, lanes: int) -> ir.Value:
    index = ir.IntType(32)
    first = builder.insert_element(ir.VectorType(value.type, lanes)(None), value, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, lanes)(None))


def full_adder(
    builder: ir.IRBuilder, a: ir.Value, b: ir.Value, held: ir.Value
) -> tuple[ir.Value, ir.Value]:
    """At each position, the low digit of the sum of three bits, and the carry."""
    odd = builder.xor(a, b)
    return builder.xor(odd, held), builder.or_(builder.and_(a, b), builder.and_(odd, held))


def reduced(builder: ir.IRBuilder, operation: str, lanes: ir.Value) -> ir.Value:
    """The elements of `lanes` combined by one of LLVM's reductions, such as "or" or "umin"."""
    kind = lanes.type
    name = f"llvm.vector.reduce.{operation}.v{kind.count}{kind.element}"
    signature = ir.FunctionType(kind.element, [kind])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), [lanes])
