"""Tests of low-discrepancy sources, against what random points would give."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.discrepancy.distinct import DistinctCoordinates
from rngbattery_builtin.tests.discrepancy.integration_error import IntegrationError
from rngbattery_builtin.tests.discrepancy.l2 import L2Discrepancy
from rngbattery_builtin.tests.discrepancy.projections import Projections
from rngbattery_builtin.tests.discrepancy.star import StarDiscrepancy

TESTS: list[type[Test]] = [
    StarDiscrepancy,
    L2Discrepancy,
    Projections,
    IntegrationError,
    DistinctCoordinates,
]
