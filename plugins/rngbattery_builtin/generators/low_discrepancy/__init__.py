"""Low-discrepancy sequences: points spread more evenly than random ones."""

from rngbattery.plugin import Generator
from rngbattery_builtin.generators.low_discrepancy.halton import Halton, VanDerCorput
from rngbattery_builtin.generators.low_discrepancy.sobol import Sobol

GENERATORS: list[type[Generator]] = [VanDerCorput, Halton, Sobol]
