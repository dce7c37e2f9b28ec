"""Tests that judge a generator by its parameters, and read none of its output."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.parameters.period import Period
from rngbattery_builtin.tests.parameters.spectral import Spectral

TESTS: list[type[Test]] = [Spectral, Period]
