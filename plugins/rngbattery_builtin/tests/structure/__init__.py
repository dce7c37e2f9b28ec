"""Tests: structure."""

from rngbattery.plugin import Test

TESTS: list[type[Test]] = []
