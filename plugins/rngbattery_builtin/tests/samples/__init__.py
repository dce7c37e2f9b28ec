"""Tests of draws against the law that they claim to follow."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.samples.anderson_darling import AndersonDarling
from rngbattery_builtin.tests.samples.autocorrelation import Autocorrelation
from rngbattery_builtin.tests.samples.batches import Batches
from rngbattery_builtin.tests.samples.chi_squared import ChiSquared
from rngbattery_builtin.tests.samples.copies import Copies
from rngbattery_builtin.tests.samples.cycles import Cycles
from rngbattery_builtin.tests.samples.distinct import Distinct
from rngbattery_builtin.tests.samples.exact_mean import ExactMean
from rngbattery_builtin.tests.samples.extremes import Extremes
from rngbattery_builtin.tests.samples.ks import KolmogorovSmirnov
from rngbattery_builtin.tests.samples.lanes import Lanes
from rngbattery_builtin.tests.samples.low_bits import LowBits
from rngbattery_builtin.tests.samples.moments import Moments
from rngbattery_builtin.tests.samples.neighbours import Neighbours
from rngbattery_builtin.tests.samples.precision import Precision
from rngbattery_builtin.tests.samples.repeats import Repeats
from rngbattery_builtin.tests.samples.serial import Serial
from rngbattery_builtin.tests.samples.sorted_draws import Sorted
from rngbattery_builtin.tests.samples.support import Support
from rngbattery_builtin.tests.samples.tails import Tails
from rngbattery_builtin.tests.samples.worst_cell import WorstCell

# The summary quotes the first failure, so the tests that name a cause most exactly come first.
TESTS: list[type[Test]] = [
    Support,
    Precision,
    Sorted,
    Copies,
    LowBits,
    Neighbours,
    Repeats,
    Distinct,
    Tails,
    Moments,
    WorstCell,
    Extremes,
    KolmogorovSmirnov,
    AndersonDarling,
    Autocorrelation,
    Lanes,
    Serial,
    Cycles,
    Batches,
    ChiSquared,
    ExactMean,
]
