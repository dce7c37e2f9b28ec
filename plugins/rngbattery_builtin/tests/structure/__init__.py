"""Tests that prove the output predictable."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.structure.hyperplanes import Hyperplanes
from rngbattery_builtin.tests.structure.lagged_recurrence import LaggedRecurrence
from rngbattery_builtin.tests.structure.linear_complexity import LinearComplexity
from rngbattery_builtin.tests.structure.matrix_rank import MatrixRank
from rngbattery_builtin.tests.structure.summed_recurrence import SummedRecurrence

TESTS: list[type[Test]] = [
    Hyperplanes,
    LaggedRecurrence,
    SummedRecurrence,
    LinearComplexity,
    MatrixRank,
]
