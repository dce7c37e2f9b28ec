"""Tests of draws that are vectors or matrices."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.drawn_vectors.coordinates import Coordinates
from rngbattery_builtin.tests.drawn_vectors.correlation import Correlation
from rngbattery_builtin.tests.drawn_vectors.joint import Joint
from rngbattery_builtin.tests.drawn_vectors.pairs import Pairs
from rngbattery_builtin.tests.drawn_vectors.precision import Precision
from rngbattery_builtin.tests.drawn_vectors.scores import Scores
from rngbattery_builtin.tests.drawn_vectors.successive import Successive
from rngbattery_builtin.tests.drawn_vectors.summaries import Summaries

# The summary quotes the first failure, so the tests whose findings are plainest come first.
TESTS: list[type[Test]] = [
    Precision,
    Coordinates,
    Correlation,
    Summaries,
    Scores,
    Pairs,
    Joint,
    Successive,
]
