"""Tests: nist."""

from rngbattery.plugin import Test

TESTS: list[type[Test]] = []
