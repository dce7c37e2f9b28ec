"""Tests: derived."""

from rngbattery.plugin import Test

TESTS: list[type[Test]] = []
