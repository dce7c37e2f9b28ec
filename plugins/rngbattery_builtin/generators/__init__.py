"""The built-in generators."""

from rngbattery.plugin import Generator
from rngbattery_builtin.generators import (
    lcg,
    low_discrepancy,
    numpy_generators,
    shift_register,
    twister,
    urandom,
)

GENERATORS: list[type[Generator]] = [
    numpy_generators.Pcg64Dxsm,
    numpy_generators.Pcg64,
    numpy_generators.Philox,
    numpy_generators.Sfc64,
    twister.Mt19937,
    twister.PythonRandom,
    urandom.Urandom,
    lcg.Lcg,
    lcg.Lcg69069,
    lcg.Minstd,
    lcg.Minstd48271,
    lcg.Randu,
    lcg.Drand48,
    lcg.Mmix,
    lcg.Lehmer128,
    shift_register.Lfsr,
    shift_register.Gfsr,
    shift_register.R250,
    *low_discrepancy.GENERATORS,
]
