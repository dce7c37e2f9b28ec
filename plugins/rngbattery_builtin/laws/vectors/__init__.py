"""Laws of vectors and matrices. Each stands in for SciPy's frozen law of the same name."""

from rngbattery.plugin import Law
from rngbattery_builtin.laws.vectors.dirichlet import Dirichlet
from rngbattery_builtin.laws.vectors.elliptical import MultivariateNormal, MultivariateT
from rngbattery_builtin.laws.vectors.multinomial import Multinomial
from rngbattery_builtin.laws.vectors.rotations import (
    OrthoGroup,
    SpecialOrthoGroup,
    UniformDirection,
)
from rngbattery_builtin.laws.vectors.wishart import InverseWishart, Wishart

LAWS: list[type[Law]] = [
    MultivariateNormal,
    MultivariateT,
    Dirichlet,
    Multinomial,
    Wishart,
    InverseWishart,
    UniformDirection,
    OrthoGroup,
    SpecialOrthoGroup,
]
