"""The plain statistics of the values themselves, for samples from 20 values up: `value_*`."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.values.change import Change
from rngbattery_builtin.tests.values.copies import Copies
from rngbattery_builtin.tests.values.counts import Counts
from rngbattery_builtin.tests.values.cycles import Cycles
from rngbattery_builtin.tests.values.evenness import Evenness
from rngbattery_builtin.tests.values.longest_run import LongestRun
from rngbattery_builtin.tests.values.spread import Spread
from rngbattery_builtin.tests.values.steps import Steps
from rngbattery_builtin.tests.values.transitions import Transitions
from rngbattery_builtin.tests.values.trend import Trend

# The summary quotes the first failure, so each test stands before those that its flaw also fails.
TESTS: list[type[Test]] = [
    Counts,
    Spread,
    Change,
    Trend,
    Copies,
    Transitions,
    Steps,
    LongestRun,
    Cycles,
    Evenness,
]
