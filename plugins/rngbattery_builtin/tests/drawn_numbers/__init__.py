"""Tests of draws that are single numbers, against their law: `dist_*`."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.drawn_numbers.anderson_darling import AndersonDarling
from rngbattery_builtin.tests.drawn_numbers.autocorrelation import Autocorrelation
from rngbattery_builtin.tests.drawn_numbers.batches import Batches
from rngbattery_builtin.tests.drawn_numbers.chi_squared import ChiSquared
from rngbattery_builtin.tests.drawn_numbers.copies import Copies
from rngbattery_builtin.tests.drawn_numbers.cycles import Cycles
from rngbattery_builtin.tests.drawn_numbers.distinct import Distinct
from rngbattery_builtin.tests.drawn_numbers.exact_mean import ExactMean
from rngbattery_builtin.tests.drawn_numbers.extremes import Extremes
from rngbattery_builtin.tests.drawn_numbers.ks import KolmogorovSmirnov
from rngbattery_builtin.tests.drawn_numbers.lanes import Lanes
from rngbattery_builtin.tests.drawn_numbers.low_bits import LowBits
from rngbattery_builtin.tests.drawn_numbers.moments import Moments
from rngbattery_builtin.tests.drawn_numbers.neighbours import Neighbours
from rngbattery_builtin.tests.drawn_numbers.precision import Precision
from rngbattery_builtin.tests.drawn_numbers.repeats import Repeats
from rngbattery_builtin.tests.drawn_numbers.serial import Serial
from rngbattery_builtin.tests.drawn_numbers.sorted_draws import Sorted
from rngbattery_builtin.tests.drawn_numbers.support import Support
from rngbattery_builtin.tests.drawn_numbers.tails import Tails
from rngbattery_builtin.tests.drawn_numbers.worst_cell import WorstCell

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
