"""Cheap checks of every block, for data that is sound but for one stretch."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.stretches.biased_stretch import BiasedStretch
from rngbattery_builtin.tests.stretches.first_words import FirstWords
from rngbattery_builtin.tests.stretches.stuck_stretch import StuckStretch
from rngbattery_builtin.tests.stretches.stutter import Stutter

TESTS: list[type[Test]] = [StuckStretch, FirstWords, BiasedStretch, Stutter]
