"""Tests that ask whether this source would have given a wrong answer."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.applications.integrals import Integrals
from rngbattery_builtin.tests.applications.ising import Ising

TESTS: list[type[Test]] = [Integrals, Ising]
