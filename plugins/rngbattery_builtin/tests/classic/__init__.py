"""The textbook tests, and the classic ones of Knuth and Marsaglia."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.classic.autocorrelation import Autocorrelation
from rngbattery_builtin.tests.classic.birthday import BirthdaySpacings
from rngbattery_builtin.tests.classic.chi_squared import ChiSquared
from rngbattery_builtin.tests.classic.collisions import Collisions
from rngbattery_builtin.tests.classic.coupon import CouponCollector
from rngbattery_builtin.tests.classic.decimated_spacings import DecimatedSpacings
from rngbattery_builtin.tests.classic.gap import Gap
from rngbattery_builtin.tests.classic.ks import KolmogorovSmirnov
from rngbattery_builtin.tests.classic.long_gaps import LongGaps
from rngbattery_builtin.tests.classic.maximum import MaximumOfT
from rngbattery_builtin.tests.classic.permutation import Permutation
from rngbattery_builtin.tests.classic.poker import Poker
from rngbattery_builtin.tests.classic.random_walk import RandomWalk
from rngbattery_builtin.tests.classic.runs import Runs
from rngbattery_builtin.tests.classic.serial import Serial
from rngbattery_builtin.tests.classic.sorted_tuples import SortedTuples

TESTS: list[type[Test]] = [
    KolmogorovSmirnov,
    ChiSquared,
    Permutation,
    Serial,
    Gap,
    Runs,
    Poker,
    CouponCollector,
    MaximumOfT,
    RandomWalk,
    Autocorrelation,
    Collisions,
    BirthdaySpacings,
    LongGaps,
    SortedTuples,
    DecimatedSpacings,
]
