"""The built-in estimators."""

from rngbattery.plugin import Estimator

ESTIMATORS: list[type[Estimator]] = []
