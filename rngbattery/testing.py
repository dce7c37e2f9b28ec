"""Assertions for your own test suite, and contract checks for plugin authors."""

from rngbattery._checks.assertions import assert_distribution, assert_random
from rngbattery._checks.calibration.contracts import check_generator, check_test
from rngbattery._checks.check_kernel import assert_kernel
from rngbattery._checks.family.check import assert_family
from rngbattery._checks.seeding.check import assert_seeding
from rngbattery._checks.transform_contract import check_transform

__all__ = [
    "assert_distribution",
    "assert_family",
    "assert_kernel",
    "assert_random",
    "assert_seeding",
    "check_generator",
    "check_test",
    "check_transform",
]
