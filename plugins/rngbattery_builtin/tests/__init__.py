"""The built-in tests, one to a file."""

from rngbattery_builtin.tests import (
    applications,
    bits,
    classic,
    derived,
    discrepancy,
    drawn_numbers,
    drawn_objects,
    drawn_vectors,
    nist,
    parameters,
    ranges,
    streams,
    stretches,
    structure,
    values,
)

TESTS = [
    *parameters.TESTS,
    *ranges.TESTS,
    *values.TESTS,
    *structure.TESTS,
    *bits.TESTS,
    *classic.TESTS,
    *stretches.TESTS,
    *derived.TESTS,
    *applications.TESTS,
    *streams.TESTS,
    *drawn_objects.TESTS,
    *drawn_vectors.TESTS,
    *drawn_numbers.TESTS,
    *discrepancy.TESTS,
    *nist.TESTS,
]
