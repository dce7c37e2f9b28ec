"""A compiler pass that refuses uint64 mixed with signed integers.

numba compares the two as float64, merges them into float64, and adds them as int64.
"""

import operator
from typing import Any

from numba.core import compiler, compiler_machinery, errors, ir, typed_passes, types

from rngbattery._kernels.lean import LeanCompiler

_HARMLESS = {
    getattr(operator, name)
    for name in ("truediv", "itruediv", "lshift", "ilshift", "rshift", "irshift", "and_")
}


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=True)
class _RefuseMixedIntegers(compiler_machinery.AnalysisPass):
    _name = "refuse_mixed_integers"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                if _mixes_integers(assignment, state.typemap):
                    raise errors.TypingError(
                        "uint64 meets a signed integer here: cast both to one type",
                        loc=assignment.loc,
                    )
        return False


def _mixes_integers(assignment: Any, typemap: Any) -> bool:
    value, result = assignment.value, typemap[assignment.target.name]
    operation = value.op if isinstance(value, ir.Expr) else None
    if operation in ("binop", "inplace_binop") and value.fn not in _HARMLESS:
        kinds = [typemap[value.lhs.name], typemap[value.rhs.name]]
        signed = any(isinstance(kind, types.Integer) and kind.signed for kind in kinds)
        return signed and types.uint64 in kinds
    inputs = value.list_vars() if operation in ("phi", "cast") else [value]
    kinds = [typemap[var.name] for var in inputs if isinstance(var, ir.Var)]
    return isinstance(result, types.Float) and types.uint64 in kinds


class StrictCompiler(LeanCompiler):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_RefuseMixedIntegers, typed_passes.NopythonTypeInference)
        pipeline.finalize()
        return [pipeline]
