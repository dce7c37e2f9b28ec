"""The built-in estimators."""

from rngbattery.plugin import Estimator
from rngbattery_builtin.estimators.antithetic import Antithetic
from rngbattery_builtin.estimators.control import Control
from rngbattery_builtin.estimators.importance import Importance
from rngbattery_builtin.estimators.plain import Plain
from rngbattery_builtin.estimators.qmc import QuasiMonteCarlo
from rngbattery_builtin.estimators.self_normalized import SelfNormalized
from rngbattery_builtin.estimators.trapezoid import Trapezoid

ESTIMATORS: list[type[Estimator]] = [
    Plain,
    Importance,
    SelfNormalized,
    Antithetic,
    Control,
    QuasiMonteCarlo,
    Trapezoid,
]
