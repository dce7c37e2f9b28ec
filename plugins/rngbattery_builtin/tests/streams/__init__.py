"""Tests of parallel streams (--streams)."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.streams.cross_correlation import CrossCorrelation
from rngbattery_builtin.tests.streams.successive_seeds import SuccessiveSeeds

TESTS: list[type[Test]] = [CrossCorrelation, SuccessiveSeeds]
