"""The built-in transforms, and two classes that make a sampler from your own functions."""

from rngbattery.plugin import Transform
from rngbattery_builtin.transforms import discrete, from_normals, gamma, inversion, normal
from rngbattery_builtin.transforms.accept_reject import AcceptReject, LawUnderLaw
from rngbattery_builtin.transforms.inversion import InverseCdf

__all__ = ["AcceptReject", "InverseCdf"]

TRANSFORMS: list[type[Transform]] = [
    inversion.Uniform,
    discrete.Bernoulli,
    discrete.Binomial,
    discrete.BinomialSum,
    discrete.Finite,
    inversion.Exponential,
    inversion.Cauchy,
    inversion.Weibull,
    inversion.Logistic,
    InverseCdf,
    normal.BoxMuller,
    normal.Polar,
    normal.NormalRejection,
    gamma.Gamma,
    gamma.GammaSum,
    gamma.Beta,
    from_normals.ChiSquared,
    from_normals.FisherF,
    from_normals.StudentT,
    from_normals.MultivariateNormal,
    from_normals.Wishart,
    LawUnderLaw,
]
