"""Tests that prove the output predictable."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.structure.biased_parity import BiasedParity
from rngbattery_builtin.tests.structure.bit_period import BitPeriod
from rngbattery_builtin.tests.structure.congruence import Congruence
from rngbattery_builtin.tests.structure.determined_bit import DeterminedBit
from rngbattery_builtin.tests.structure.filtered_register import FilteredRegister
from rngbattery_builtin.tests.structure.hyperplanes import Hyperplanes
from rngbattery_builtin.tests.structure.lagged_correlation import LaggedCorrelation
from rngbattery_builtin.tests.structure.lagged_recurrence import LaggedRecurrence
from rngbattery_builtin.tests.structure.linear_complexity import LinearComplexity
from rngbattery_builtin.tests.structure.matrix_rank import MatrixRank
from rngbattery_builtin.tests.structure.multiply_with_carry import MultiplyWithCarry
from rngbattery_builtin.tests.structure.narrow_lags import NarrowLags
from rngbattery_builtin.tests.structure.narrow_lattice import NarrowLattice
from rngbattery_builtin.tests.structure.periodic_parity import PeriodicParity
from rngbattery_builtin.tests.structure.rotated_recurrence import RotatedRecurrence
from rngbattery_builtin.tests.structure.shuffled_lattice import ShuffledLattice
from rngbattery_builtin.tests.structure.strided_differences import StridedDifferences
from rngbattery_builtin.tests.structure.summed_recurrence import SummedRecurrence
from rngbattery_builtin.tests.structure.thinned_recurrence import ThinnedRecurrence

# A summary quotes the first that fails, so those that name the recurrence itself lead.
TESTS: list[type[Test]] = [
    LaggedRecurrence,
    SummedRecurrence,
    RotatedRecurrence,
    ThinnedRecurrence,
    MultiplyWithCarry,
    Hyperplanes,
    ShuffledLattice,
    Congruence,
    LinearComplexity,
    NarrowLags,
    NarrowLattice,
    FilteredRegister,
    MatrixRank,
    StridedDifferences,
    LaggedCorrelation,
    PeriodicParity,
    DeterminedBit,
    BiasedParity,
    BitPeriod,
]
