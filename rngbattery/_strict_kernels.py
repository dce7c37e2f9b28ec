"""A compiler pass that refuses uint64 mixed with signed integers, which numba makes float64."""

import operator
from typing import Any

from numba.core import compiler, compiler_machinery, errors, ir, typed_passes, types

_MEANT_AS_FLOAT = (operator.truediv, operator.itruediv)


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=True)
class _RefuseMixedIntegers(compiler_machinery.AnalysisPass):
    _name = "refuse_mixed_integers"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                inputs = [state.typemap[var.name] for var in _operands(assignment.value)]
                if (
                    inputs
                    and all(isinstance(kind, types.Integer) for kind in inputs)
                    and isinstance(state.typemap[assignment.target.name], types.Float)
                ):
                    raise errors.TypingError(
                        "integers become float64 here: cast both sides to one type",
                        loc=assignment.loc,
                    )
        return False


def _operands(value: Any) -> list[Any]:
    operation = getattr(value, "op", None) if isinstance(value, ir.Expr) else None
    if operation == "phi":
        return [var for var in value.incoming_values if isinstance(var, ir.Var)]
    if operation in ("binop", "inplace_binop") and value.fn not in _MEANT_AS_FLOAT:
        return [value.lhs, value.rhs]
    return []


class StrictCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_RefuseMixedIntegers, typed_passes.NopythonTypeInference)
        pipeline.finalize()
        return [pipeline]
