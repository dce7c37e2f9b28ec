"""The built-in suites."""

from rngbattery.plugin import Suite
from rngbattery_builtin.tests.nist.table import nist_table

SUITES = [
    Suite("quick", length="32MiB", whole_files=False, description="the default tests on 32 MiB"),
    Suite("standard", length="1GiB", description="the default tests on 1 GiB"),
    Suite(
        "deep",
        length="64GiB",
        extra=("slow",),
        parameters={"thorough": True},
        description="the slow tests too, and the others at full strength, on 64 GiB",
    ),
    Suite(
        "screen",
        length="1MiB",
        whole_files=False,
        skip=("values", "dist_cycles", "dist_exact_mean", "dist_anderson_darling"),
        parameters={"cells": 512},
        description="a cheap first look at draws from a law, as check_family takes at each point",
    ),
    Suite(
        "nist",
        tests=("nist",),
        length=12_500_000,
        description="NIST SP 800-22 rev. 1a",
        table=nist_table,
    ),
]
