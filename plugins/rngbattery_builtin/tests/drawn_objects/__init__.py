"""Tests of draws that are labels, shuffles, subsets, picks or strings: `law_*`."""

from rngbattery.plugin import Test
from rngbattery_builtin.tests.drawn_objects.adjacency import Adjacency
from rngbattery_builtin.tests.drawn_objects.characters import Characters
from rngbattery_builtin.tests.drawn_objects.composition import Composition
from rngbattery_builtin.tests.drawn_objects.cycles import Cycles
from rngbattery_builtin.tests.drawn_objects.inclusion import Inclusion
from rngbattery_builtin.tests.drawn_objects.mean import Mean
from rngbattery_builtin.tests.drawn_objects.order import Order
from rngbattery_builtin.tests.drawn_objects.outcomes import Outcomes
from rngbattery_builtin.tests.drawn_objects.parameters import Parameters
from rngbattery_builtin.tests.drawn_objects.picks import Picks
from rngbattery_builtin.tests.drawn_objects.places import Places
from rngbattery_builtin.tests.drawn_objects.reference.like import Reference
from rngbattery_builtin.tests.drawn_objects.repeats import Repeats
from rngbattery_builtin.tests.drawn_objects.spacing import Spacing
from rngbattery_builtin.tests.drawn_objects.support import Support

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
    Mean,
    Parameters,
    Repeats,
]
