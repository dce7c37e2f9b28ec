"""Tests of whole draws: labels, shuffles, subsets, picks and strings."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.draws.adjacency import Adjacency
from rngbattery_builtin.tests.draws.characters import Characters
from rngbattery_builtin.tests.draws.composition import Composition
from rngbattery_builtin.tests.draws.cycles import Cycles
from rngbattery_builtin.tests.draws.inclusion import Inclusion
from rngbattery_builtin.tests.draws.order import Order
from rngbattery_builtin.tests.draws.outcomes import Outcomes
from rngbattery_builtin.tests.draws.picks import Picks
from rngbattery_builtin.tests.draws.places import Places
from rngbattery_builtin.tests.draws.reference.like import Reference
from rngbattery_builtin.tests.draws.repeats import Repeats
from rngbattery_builtin.tests.draws.spacing import Spacing
from rngbattery_builtin.tests.draws.support import Support

# The summary quotes the first failure, so the tests whose findings are plainest come first.
TESTS: list[type[Test]] = [
    Support,
    Places,
    Inclusion,
    Picks,
    Outcomes,
    Characters,
    Cycles,
    Order,
    Adjacency,
    Spacing,
    Composition,
    Reference,
    Repeats,
]
