"""Assertions for your own test suite."""

from rngbattery._assertions import assert_distribution, assert_random

__all__ = ["assert_distribution", "assert_random"]
