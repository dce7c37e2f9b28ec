"""Tests of the integers themselves, whose low digits are lost when a range is rescaled to words."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.ranges.digits import Digits
from rngbattery_builtin.tests.ranges.missing_value import MissingValue
from rngbattery_builtin.tests.ranges.remainder_lags import RemainderLags
from rngbattery_builtin.tests.ranges.remainder_tuples import RemainderTuples
from rngbattery_builtin.tests.ranges.remainders import Remainders

TESTS: list[type[Test]] = [MissingValue, Remainders, Digits, RemainderTuples, RemainderLags]
