"""The built-in laws."""

from rngbattery.plugin import Law
from rngbattery_builtin.laws import vectors
from rngbattery_builtin.laws.density import Density
from rngbattery_builtin.laws.each import Each
from rngbattery_builtin.laws.finite import Finite
from rngbattery_builtin.laws.like import Like
from rngbattery_builtin.laws.permutations import Permutations
from rngbattery_builtin.laws.strings import Strings
from rngbattery_builtin.laws.subsets import Subsets
from rngbattery_builtin.laws.uuid4 import Uuid4
from rngbattery_builtin.laws.with_mean import WithMean
from rngbattery_builtin.laws.without_replacement import WithoutReplacement

LAWS: list[type[Law]] = [
    Finite,
    Permutations,
    Subsets,
    WithoutReplacement,
    Strings,
    Uuid4,
    *vectors.LAWS,
    Density,
    Like,
    WithMean,
    Each,
]
