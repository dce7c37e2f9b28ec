"""Tests of the variates that transforms derive from a source."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.derived.moments import DerivedMoments

TESTS: list[type[Test]] = [DerivedMoments]
