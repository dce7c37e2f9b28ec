"""Assertions for your own test suite, and contract checks for plugin authors."""

from rngbattery._checks.assertions import assert_distribution, assert_random
from rngbattery._checks.calibration.contracts import check_generator, check_test

__all__ = ["assert_distribution", "assert_random", "check_generator", "check_test"]
