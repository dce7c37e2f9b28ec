"""The built-in tests, one to a file."""

from rngbattery_builtin.tests import (
    applications,
    bits,
    classic,
    derived,
    discrepancy,
    draws,
    nist,
    parameters,
    ranges,
    samples,
    streams,
    stretches,
    structure,
    vectors,
)

TESTS = [
    *parameters.TESTS,
    *ranges.TESTS,
    *structure.TESTS,
    *bits.TESTS,
    *classic.TESTS,
    *stretches.TESTS,
    *derived.TESTS,
    *applications.TESTS,
    *streams.TESTS,
    *draws.TESTS,
    *vectors.TESTS,
    *samples.TESTS,
    *discrepancy.TESTS,
    *nist.TESTS,
]
