"""The built-in tests, one to a file."""

from rngbattery_builtin.tests import (
    applications,
    bits,
    classic,
    derived,
    discrepancy,
    nist,
    parameters,
    samples,
    streams,
    structure,
)

TESTS = [
    *parameters.TESTS,
    *structure.TESTS,
    *bits.TESTS,
    *classic.TESTS,
    *derived.TESTS,
    *applications.TESTS,
    *streams.TESTS,
    *samples.TESTS,
    *discrepancy.TESTS,
    *nist.TESTS,
]
