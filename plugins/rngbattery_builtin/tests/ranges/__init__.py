"""Tests of the integers themselves, and not of the words of bits that are made from them."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.ranges.clustering import Clustering
from rngbattery_builtin.tests.ranges.digits import Digits
from rngbattery_builtin.tests.ranges.heaped_value import HeapedValue
from rngbattery_builtin.tests.ranges.missing_value import MissingValue
from rngbattery_builtin.tests.ranges.modulo_bias import ModuloBias
from rngbattery_builtin.tests.ranges.remainder_lags import RemainderLags
from rngbattery_builtin.tests.ranges.remainder_tuples import RemainderTuples
from rngbattery_builtin.tests.ranges.remainders import Remainders

TESTS: list[type[Test]] = [
    Clustering,
    MissingValue,
    HeapedValue,
    ModuloBias,
    Remainders,
    Digits,
    RemainderTuples,
    RemainderLags,
]
