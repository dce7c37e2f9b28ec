"""The 15 tests of NIST SP 800-22 rev. 1a, in the order of its program's table."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.nist.approximate_entropy import ApproximateEntropy
from rngbattery_builtin.tests.nist.block_frequency import BlockFrequency
from rngbattery_builtin.tests.nist.cumulative_sums import CumulativeSums
from rngbattery_builtin.tests.nist.fourier import Fourier
from rngbattery_builtin.tests.nist.frequency import Frequency
from rngbattery_builtin.tests.nist.linear_complexity import LinearComplexity
from rngbattery_builtin.tests.nist.longest_run import LongestRun
from rngbattery_builtin.tests.nist.non_overlapping_template import NonOverlappingTemplate
from rngbattery_builtin.tests.nist.overlapping_template import OverlappingTemplate
from rngbattery_builtin.tests.nist.random_excursions import RandomExcursions
from rngbattery_builtin.tests.nist.random_excursions_variant import RandomExcursionsVariant
from rngbattery_builtin.tests.nist.rank import Rank
from rngbattery_builtin.tests.nist.runs import Runs
from rngbattery_builtin.tests.nist.serial import Serial
from rngbattery_builtin.tests.nist.universal import Universal

TESTS: list[type[Test]] = [
    Frequency,
    BlockFrequency,
    CumulativeSums,
    Runs,
    LongestRun,
    Rank,
    Fourier,
    NonOverlappingTemplate,
    OverlappingTemplate,
    Universal,
    ApproximateEntropy,
    RandomExcursions,
    RandomExcursionsVariant,
    Serial,
    LinearComplexity,
]
